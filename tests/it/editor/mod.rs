//! The editor, driven through a pseudo-terminal as a person would drive it.

mod archives;
mod browsing;
mod drafts;
mod editing;
mod habits;
mod looking_up;
mod many_at_once;
mod names_and_places;
mod newcomer;
mod picture;
pub mod screens;
mod slow_link;
mod start_and_end;
mod together;
mod two_places;

use crate::support::Desk;
use crate::terminal::{Terminal, key};

/// A desk with the sample vocabulary of a profile.
fn sample(profile: &str) -> Desk {
    let desk = Desk::new();
    desk.ok(&["init", "--sample", "--profile", profile]);
    desk
}

/// The editor at 120x40, with the cursor on this record.
fn open_at(desk: &Desk, id: &str) -> Terminal {
    let mut editor = Terminal::open(desk, &["open", id]);
    editor.shows_record(id);
    editor
}

/// What these tests do and look for again and again.
pub trait Editor {
    fn shows_record(&mut self, id: &str) -> &mut Self;
    /// Types a line, and Enter.
    fn enter(&mut self, text: &str) -> &mut Self;
    /// Waits for a question, and gives it a key of its own.
    fn answer(&mut self, question: &str, answer: &str) -> &mut Self;
    /// The text under the cursor's bar.
    fn highlighted(&self) -> String;
    /// Moves from the top of Subject Edit down to the first row that has this text.
    fn go_to_row(&mut self, text: &str) -> &mut Self;
    /// Clicks on the first place that has this text.
    fn click_on(&mut self, text: &str) -> &mut Self;
    fn quit(&mut self);
}

impl Editor for Terminal {
    #[track_caller]
    fn shows_record(&mut self, id: &str) -> &mut Self {
        self.wait_for(&format!("Subject_ID {id} "))
    }

    fn enter(&mut self, text: &str) -> &mut Self {
        self.send(text).send(key::ENTER)
    }

    #[track_caller]
    fn answer(&mut self, question: &str, answer: &str) -> &mut Self {
        self.wait_for(question).send(answer).wait_gone(question)
    }

    fn highlighted(&self) -> String {
        self.inspect(|screen| {
            let (rows, columns) = screen.size();
            let places =
                (0..rows.get()).flat_map(|row| (0..columns.get()).map(move |at| (row, at)));
            let cells = places.filter_map(|(row, column)| screen.cell(row, column));
            cells.filter(|cell| cell.inverse()).map(vt100::Cell::contents).collect()
        })
    }

    #[track_caller]
    fn go_to_row(&mut self, text: &str) -> &mut Self {
        self.send(key::HOME);
        let is_at_top = crate::terminal::eventually(|| self.highlighted().contains("Subject_ID"));
        assert!(is_at_top, "{}", self.screen());
        while !self.highlighted().contains(text) {
            let before = self.highlighted();
            self.send(key::DOWN);
            let has_moved = crate::terminal::eventually(|| self.highlighted() != before);
            assert!(has_moved, "no row has {text:?}:\n{}", self.screen());
        }
        self
    }

    #[track_caller]
    fn click_on(&mut self, text: &str) -> &mut Self {
        let screen = self.wait_for(text).screen();
        let (row, before) = screen
            .lines()
            .enumerate()
            .find_map(|(row, line)| Some((row, line.split_once(text)?.0)))
            .unwrap();
        self.click(before.chars().count() as u16, row as u16)
    }

    #[track_caller]
    fn quit(&mut self) {
        assert_eq!(self.send("q").wait_exit(), Some(0));
        assert!(self.is_restored());
    }
}

#[track_caller]
pub fn terms(desk: &Desk, id: &str) -> Vec<String> {
    let terms = desk.show(id)["terms"].as_array().unwrap().clone();
    terms.iter().map(|term| term["text"].as_str().unwrap().to_owned()).collect()
}

fn last_operation(desk: &Desk) -> u64 {
    desk.json(&["log"])[0]["operation"].as_u64().unwrap()
}

/// colours 10, with five children from 11 to 15; and animals 20, with gray wolves 21.
fn colours() -> Desk {
    let desk = Desk::new();
    desk.write("colours.csv", "id,term,parent_id,scope note\n10,colours,,\n11,blue,10,\n12,dark gray,10,A gray near black.\n13,gray,10,Between black and white.\n14,green,10,\n15,red,10,\n20,animals,,\n21,gray wolves,20,Gray or white.\n22,graylings,20,\n");
    desk.ok(&["import", "colours.csv"]);
    desk
}
