//! Hands each file to the reader of its format.

use super::stage::Stage;
use crate::error::{Error, Place, Result};
use crate::formats::{Format, Input, Inputs, ReadOptions, Reader, Sink, WarningKind};
use crate::model::Profile;

/// An archive's first members tell its profile, if any do.
const MEMBERS_ASKED: usize = 40;

pub fn suggested_profile(inputs: &Inputs, options: &ReadOptions) -> Result<Option<Profile>> {
    let (mut profile, mut asked) = (None, 0);
    inputs.for_each(&mut |input| {
        profile = suggestion(input, format_of(input, options))?;
        asked += usize::from(input.is_member);
        Ok(profile.is_none() && asked < MEMBERS_ASKED)
    })?;
    Ok(profile)
}

/// ULAN's numbers are in AAT's range, so nothing later would notice a sheet from the wrong one.
/// The readers of Getty's own formats do, and REC doesn't say whose records it holds.
pub fn refuse_another_authority(
    inputs: &Inputs,
    options: &ReadOptions,
    own: &Profile,
) -> Result<()> {
    let (mut other, mut asked) = (None, 0);
    if own.authority_uri.is_empty() {
        return Ok(());
    }
    inputs.for_each(&mut |input| {
        let format = format_of(input, options);
        let goes_unnoticed = matches!(format, Some(Format::Csv | Format::Xlsx | Format::Jsonl));
        match suggestion(input, format)?.filter(|profile| !profile.authority_uri.is_empty()) {
            Some(profile) if profile.authority_uri == own.authority_uri => {
                (other, asked) = (None, MEMBERS_ASKED)
            }
            Some(profile) if goes_unnoticed => other = Some((input.place(None), profile.code)),
            _ => {}
        }
        asked += usize::from(input.is_member);
        Ok(asked < MEMBERS_ASKED)
    })?;
    other.map_or(Ok(()), |(place, code)| {
        let cause =
            format!("it holds {code} records, and this vocabulary has the {} profile", own.name);
        let hint = format!(
            "Name another vocabulary with --db. To load it here all the same, add --profile {}.",
            own.name
        );
        Err(Error::input(place, cause, hint))
    })
}

fn suggestion(input: &Input, format: Option<Format>) -> Result<Option<Profile>> {
    Ok(match format {
        // Our own format brings the whole profile, with whatever was added to it.
        Some(Format::Jsonl) => crate::formats::jsonl::profile_in(input),
        Some(format) => (format.family()?.suggest_profile)(input).and_then(Profile::built_in),
        None => None,
    })
}

pub fn read_all(inputs: &Inputs, options: &ReadOptions, stage: &mut Stage) -> Result<()> {
    options.progress.begin("Reading", inputs.size());
    let mut readers: Vec<(&[Format], Box<dyn Reader>)> = Vec::new();
    let mut passed_over = Vec::new();
    inputs.for_each(&mut |input| {
        let format = format_of(input, options);
        let is_insisted_on = matches!(options.format, Some(Format::Text | Format::Csv));
        let is_sure =
            is_insisted_on || matches!(format, Some(Format::GettyXml | Format::GettyTables));
        let readable =
            if is_sure { Ok(()) } else { crate::formats::layout::refuse_other_kind(input) };
        let format = match readable.and_then(|()| format.ok_or_else(|| unrecognised(input))) {
            Ok(format) => format,
            Err(error) if input.is_one_of_many() => {
                passed_over.push((input.place(None), error));
                return Ok(true);
            }
            Err(error) => return Err(error),
        };
        let family = format.family()?;
        stage.note_format(format);
        if readers.iter().all(|(formats, _)| *formats != family.formats) {
            readers.push((family.formats, (family.reader)(options)?));
        }
        let mut own = readers.iter_mut().filter(|(formats, _)| *formats == family.formats);
        own.try_for_each(|(_, reader)| reader.read(input, format, stage)).map(|()| true)
    })?;
    if readers.is_empty() && !passed_over.is_empty() {
        return Err(passed_over.swap_remove(0).1);
    }
    for (place, _) in passed_over {
        stage.warn(WarningKind::Unread, place, "This file is in no format that loads".to_owned());
    }
    readers.into_iter().try_for_each(|(_, reader)| reader.finish(stage))
}

fn format_of(input: &Input, options: &ReadOptions) -> Option<Format> {
    let name = input.file_name();
    let is_about_the_rest =
        ["readme", "licen", "copyright"].iter().any(|start| name.starts_with(start));
    if input.is_one_of_many() && is_about_the_rest {
        return None;
    }
    options.format.or_else(|| Format::recognise(input))
}

fn unrecognised(input: &Input) -> Error {
    if !input.head.trim().is_empty() {
        return unknown_format(input.place(None));
    }
    let hint = "Check that it is the right file, and that it was saved or copied whole.";
    Error::input(input.place(None), "the file is empty", hint)
}

fn unknown_format(place: Place) -> Error {
    let codes: Vec<&str> =
        Format::ALL.iter().filter(|format| format.loads()).map(|format| format.code()).collect();
    let hint = format!("If it is one of these, name it with --format: {}.", codes.join(", "));
    Error::input(place, "its format can't be told from its content", hint)
}
