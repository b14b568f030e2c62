//! Fields that several forms share, each with the way to read it back.

use crate::error::{Error, Result};
use crate::model::{ContributorCode, Dates, Historic, Language};
use crate::store::Store;
use crate::tui::dialog::{Form, Input, Name, supply};
use crate::tui::habits::Habit;

pub const PREFERRED: Name = Name::new("preferred", "Preferred");
const HISTORICAL: Name = Name::new("historical", "Historical flag");
const DISPLAY_DATE: Name = Name::new("display_date", "Display date");
const START: Name = Name::new("start", "Start year");
const END: Name = Name::new("end", "End year");
const CONTRIBUTORS: Name = Name::new("contributors", "Contributors");

/// An optional choice from one of the model's lists of codes.
macro_rules! coded {
    ($name:expr, $list:ty, $value:expr) => {
        $crate::tui::dialog::Input::choice(
            $name,
            $value.map_or("", <$list>::code),
            $crate::tui::dialog::supply::named(
                <$list>::ALL.iter().map(|own| (own.code(), own.name())),
            ),
        )
    };
}
pub(super) use coded;

/// The entry at a position, or a blank one.
pub fn existing<T: Clone + Default>(list: &[T], position: Option<usize>) -> T {
    position.and_then(|position| list.get(position)).cloned().unwrap_or_default()
}

/// The entry at a position; or without one, a new one at the end.
pub fn slot<T: Default>(list: &mut Vec<T>, position: Option<usize>) -> &mut T {
    match position.filter(|position| *position < list.len()) {
        Some(position) => &mut list[position],
        None => list.push_mut(T::default()),
    }
}

/// Replaces the entry at a position, or adds one.
pub fn put<T>(list: &mut Vec<T>, position: Option<usize>, entry: T) {
    match position.and_then(|position| list.get_mut(position)) {
        Some(old) => *old = entry,
        None => list.push(entry),
    }
}

pub fn required(form: &Form, name: Name) -> Result<String> {
    let missing =
        || Error::usage(format!("{} is empty", form.label(name)), "Fill it in, or cancel.");
    form.parsed(name)?.ok_or_else(missing)
}

pub fn number(name: Name, value: Option<impl ToString>) -> Input {
    Input::line(name, &value.map(|value| value.to_string()).unwrap_or_default())
}

/// Reads `1632`, `-450` and `450 BCE`.
pub fn read_year(form: &Form, name: Name) -> Result<Option<i64>> {
    let Some(typed) = form.parsed::<String>(name)? else { return Ok(None) };
    let lower = typed.to_lowercase().replace('−', "-");
    let digits = lower.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ');
    let sign = match lower[digits.len()..].trim() {
        "" | "ce" | "ad" => Some(1),
        "bce" | "bc" => Some(-1),
        _ => None,
    };
    let year =
        digits.parse::<i32>().ok().zip(sign).map(|(year, sign)| Some(i64::from(year) * sign));
    year.ok_or_else(|| {
        Error::usage(
            format!("{}: \"{typed}\" is not a year", form.label(name)),
            "Type it as 1632, or -450 for BCE.",
        )
    })
}

pub fn period(historical: Option<Historic>, dates: &Dates) -> [Input; 4] {
    [
        number(START, dates.start),
        number(END, dates.end),
        Input::line(DISPLAY_DATE, &dates.display),
        coded!(HISTORICAL, Historic, historical).optional(),
    ]
}

pub fn read_period(form: &Form) -> Result<(Option<Historic>, Dates)> {
    let (start, end) = (read_year(form, START)?, read_year(form, END)?);
    Ok((
        form.parsed(HISTORICAL)?,
        Dates { display: form.text(DISPLAY_DATE).to_owned(), start, end },
    ))
}

pub fn language(name: Name, tag: Option<&Language>) -> Input {
    let tag = tag.map_or("", Language::as_str);
    Input::choice(name, tag, supply::languages())
        .optional()
        .or_typed()
        .in_words(|tag| Language::from(tag).in_full())
}

pub fn read_language(form: &Form, name: Name) -> Option<Language> {
    form.several(name).next().map(Language::from)
}

pub fn contributors(store: &Store, codes: &[ContributorCode]) -> Result<Input> {
    let input = Input::several(CONTRIBUTORS, codes, supply::contributors(store)?);
    Ok(input.placeholder(store.profile().default_contributor.as_str()))
}

/// As [`contributors`], out of sight unless a new entry starts with last time's.
pub fn credit(store: &Store, codes: &[ContributorCode], is_new: bool) -> Result<Input> {
    let input = contributors(store, codes)?.under_more();
    Ok(if is_new { input.habitual(Habit::Contributors) } else { input })
}

pub fn read_contributors(form: &Form) -> Vec<ContributorCode> {
    form.several(CONTRIBUTORS).map(ContributorCode::from).collect()
}
