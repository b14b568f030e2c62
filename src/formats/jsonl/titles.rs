//! A description's terms as its table of titles, which `show` prints and `edit` takes back.

use serde::{Deserialize, Serialize};

use crate::model::{Dates, Subject, Term, TitleType, settle_preferred};

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Title {
    text: String,
    #[serde(rename = "type")]
    title_type: Option<TitleType>,
    /// The title proper.
    preferred: bool,
    start: Option<i64>,
    end: Option<i64>,
    /// As people should read them.
    dates: Option<String>,
}

pub fn titles(subject: &Subject) -> Vec<Title> {
    let title = |term: &Term| Title {
        text: term.text.clone(),
        title_type: term.title_type,
        preferred: term.preferred,
        start: term.dates.start,
        end: term.dates.end,
        dates: Some(term.dates.display.clone()).filter(|display| !display.is_empty()),
    };
    subject.terms.iter().map(title).collect()
}

/// Makes these the record's titles. One that stays keeps its term's ID, sources and credits.
pub fn set_titles(subject: &mut Subject, titles: Vec<Title>) {
    let mut old = std::mem::take(&mut subject.terms);
    for Title { text, title_type, preferred, start, end, dates } in titles {
        let known = old.iter().position(|term| term.text == text).map(|at| old.remove(at));
        let dates = Dates { display: dates.unwrap_or_default(), start, end };
        subject.terms.push(Term {
            text,
            title_type,
            preferred,
            dates,
            ..known.unwrap_or_default()
        });
    }
    settle_preferred(&mut subject.terms);
}
