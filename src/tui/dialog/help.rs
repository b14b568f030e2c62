//! The two ways to find a command: the help page and the palette. Both show the user's own keys.

use ratatui::text::{Line, Span};

use super::{Choice, Picker, Supply};
use crate::error::Result;
use crate::tui::keys::{Command, Context, Keymap};
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::view::{Hint, View};
use crate::tui::widget::{Canvas, Pager, layout};

const KEY_COLUMN: usize = 18;

const SIGNS: [(&str, &str); 6] = [
    ("★", "The preferred term, parent or other entry"),
    ("[N]", "Shown under a parent that is not its preferred one"),
    ("?", "A candidate: not published until it is accepted"),
    ("!", "Flagged as a problem"),
    ("●", "Marked"),
    ("<term>", "A guide term: not for indexing"),
];

const TEXT_KEYS: [(&str, &str); 8] = [
    ("ctrl-left, alt-b", "Go back a word"),
    ("ctrl-right, alt-f", "Go on a word"),
    ("ctrl-a, ctrl-e", "Go to the start, or the end"),
    ("ctrl-w, ctrl-u", "Cut a word, or everything"),
    ("ctrl-k, ctrl-y", "Cut to the end; put back what was cut"),
    ("space", "Turn a flag over, or open the list of a choice (▾)"),
    ("left, right", "Step through a short list of choices"),
    ("backspace", "Empty a choice"),
];

pub struct Help(Pager);

impl Help {
    pub fn new(contexts: &[Context], keymap: &Keymap) -> Self {
        let types = contexts.iter().any(|context| context.takes_typing());
        let mut lines = Vec::new();
        for context in contexts.iter().chain([&Context::Everywhere]) {
            let rows = context.commands().filter_map(|command| {
                let mut keys = keymap.keys(command, contexts);
                keys.retain(|key| !(types && key.is_character()));
                let mut keys: Vec<_> = keys.iter().take(2).map(ToString::to_string).collect();
                if keys.is_empty() && keymap.keys(command, &[*context]).is_empty() {
                    keys.push(keymap.name(command));
                }
                (!keys.is_empty()).then(|| (keys.join(", "), command.help()))
            });
            section(&mut lines, context.title(), rows);
        }
        let (title, rows) =
            if types { ("In a field", &TEXT_KEYS[..]) } else { ("Signs", &SIGNS[..]) };
        section(&mut lines, title, rows.iter().map(|(sign, help)| (sign.to_string(), *help)));
        Self(Pager::new(lines))
    }
}

fn section(
    lines: &mut Vec<Line<'static>>,
    title: &'static str,
    rows: impl Iterator<Item = (String, &'static str)>,
) {
    lines.extend((!lines.is_empty()).then(Line::default));
    lines.push(Line::styled(title, theme::STRONG));
    for (keys, help) in rows {
        let padding = " ".repeat(KEY_COLUMN.saturating_sub(layout::width(&keys)));
        lines.push(Line::from(vec![
            Span::styled(format!(" {keys}{padding} "), theme::KEY),
            help.into(),
        ]));
    }
}

impl View for Help {
    fn draw(&mut self, canvas: &mut Canvas, _: &Session) {
        let width = canvas.dialog_width(74);
        let inside = canvas.dialog("Keys", width, self.0.height(width));
        self.0.draw(canvas, inside, inside);
    }

    fn contexts(&self) -> &'static [Context] {
        &[]
    }

    fn hints(&self) -> Vec<Hint> {
        vec![(Command::Down, "scroll"), (Command::PageDown, "next page"), (Command::Back, "close")]
    }

    fn run(&mut self, command: Command, session: &mut Session) -> Result<bool> {
        if matches!(command, Command::Help | Command::Select) {
            session.close();
            return Ok(true);
        }
        Ok(self.0.run(command))
    }

    fn is_dialog(&self) -> bool {
        true
    }
}

pub fn palette(contexts: &[Context], keymap: &Keymap) -> Picker<Command> {
    let commands = contexts.iter().flat_map(|context| context.commands());
    let commands = commands.chain([Command::Help, Command::Redraw, Command::Quit]);
    menu(
        "Commands",
        commands.filter(|command| *command != Command::Palette).collect(),
        contexts,
        keymap,
    )
}

/// Runs the command that is chosen.
pub fn menu(
    title: &str,
    commands: Vec<Command>,
    contexts: &[Context],
    keymap: &Keymap,
) -> Picker<Command> {
    let width = commands.iter().map(|command| command.name().len()).max().unwrap_or_default();
    let choice = |command: Command| {
        let key = keymap.keys(command, contexts).first().map(ToString::to_string);
        let help = Span::styled(command.help(), theme::QUIET);
        let text = vec![format!("{:width$}  ", command.name()).into(), help];
        Choice {
            aside: Line::styled(key.unwrap_or_default(), theme::KEY),
            ..Choice::new(command, text)
        }
    };
    let choices = commands.into_iter().map(choice).collect();
    Picker::new(title, Supply::Fixed(choices), |session, command| {
        session.run(command);
        Ok(())
    })
}
