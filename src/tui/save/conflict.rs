//! When someone else has saved a change to the same field first.

use ratatui::text::Line;

use super::Save;
use crate::edit::Operation;
use crate::model::{Conflict, Difference};
use crate::tui::dialog::Prompt;
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::widget::words;

impl Save {
    pub(super) fn show_both(mut self, session: &mut Session, conflict: Conflict) {
        let Conflict { id, fields, theirs, ours } = conflict;
        let intro = format!("Someone else saved a change to {id} while you were editing it.");
        let mut lines = vec![Line::raw(intro)];
        let differences = Difference::between(&theirs, &ours);
        for difference in differences.iter().filter(|found| fields.contains(&found.field)) {
            let [saved, typed] =
                [&difference.before, &difference.after].map(|values| values.join("\n"));
            for (whose, value) in
                ["theirs, saved", "yours"].into_iter().zip(words::compared(&saved, &typed))
            {
                let heading = format!("{}: {whose}", difference.field.name());
                let value = if value.width() == 0 {
                    Line::styled("(not there)", theme::QUIET)
                } else {
                    value
                };
                lines.extend([
                    Line::default(),
                    Line::styled(heading, theme::STRONG),
                    ["  ".into()].into_iter().chain(value).collect(),
                ]);
            }
        }
        let answers = ["Save mine over theirs", "Keep theirs", "Go back"];
        session.open(Prompt::new("Two changes at once", lines).answers(
            &answers,
            |session, answer| {
                match answer {
                    0 => {
                        self.operation = Operation::revise(theirs, ours);
                        return self.start(session);
                    }
                    1 => {
                        self.form.inspect(|form| form.discard_draft(session));
                        session.say("Theirs was kept.");
                    }
                    _ => self.give_up(session, None),
                }
                Ok(())
            },
        ));
    }
}
