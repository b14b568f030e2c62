//! Finding a command by its name or what it does, beside the user's own key for it.

use ratatui::text::{Line, Span};

use super::{Choice, Picker, Supply};
use crate::tui::keys::{Command, Context, Keymap};
use crate::tui::theme;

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
