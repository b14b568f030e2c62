//! Reads one JSON object a line: the preamble, and records as `show` prints them.

use std::io::{BufRead, Read};

use serde::Deserialize;
use serde_json::{Map, Value};

use super::record::subject_in;
use super::{FORMAT, Preamble};
use crate::error::{Error, Result};
use crate::exchange::format::Reader;
use crate::exchange::{Carried, Format, Incoming, Input, Sink};
use crate::model::{Field, IdentifierKind, Profile, Reference, SubjectId};

/// The longest line, in bytes.
const LINE_LIMIT: u64 = 64 << 20;

const PREAMBLE: [&str; 4] = ["broader", "source", "contributor", "kept"];

pub fn recognise(input: &Input) -> Option<Format> {
    let first = input.head.trim_start().lines().next()?.strip_prefix('{')?.trim_start();
    let opens_with = |key: &&str| first.starts_with(&format!("\"{key}\""));
    let is_record = first.contains("\"terms\"") && !first.contains("\"@");
    let is_named = [".jsonl", ".ndjson"].iter().any(|ending| input.file_name().ends_with(ending));
    (PREAMBLE.iter().any(opens_with) || is_record || is_named && !first.contains("\"@"))
        .then_some(Format::Jsonl)
}

pub fn suggest_profile(input: &Input) -> Option<&'static str> {
    let profile = profile_in(input)?;
    Profile::built_in_names().find(|name| *name == profile.name)
}

/// The profile of the vocabulary that the file was exported from.
pub fn profile_in(input: &Input) -> Option<Profile> {
    let mut first = String::new();
    input.text().ok()?.take(LINE_LIMIT).read_line(&mut first).ok()?;
    match serde_json::from_str(&first).ok()? {
        Preamble::Broader(header) => Some(header.profile),
        _ => None,
    }
}

pub struct LineReader;

impl Reader for LineReader {
    fn read(&mut self, input: &Input, _: Format, sink: &mut dyn Sink) -> Result<()> {
        sink.begin(&input.name, Vec::new())?;
        let (mut text, mut line, mut root) = (input.text()?, String::new(), None);
        for number in 1.. {
            let fault = |cause: String| {
                let hint = "Each line holds one record, as `broader show ID --json` prints it.";
                Error::input(input.place(Some(number)), cause, hint)
            };
            line.clear();
            let read = text.by_ref().take(LINE_LIMIT).read_line(&mut line);
            match read.map_err(|error| input.failure(&error))? as u64 {
                0 => break,
                LINE_LIMIT => return Err(fault("the line is longer than 64 MB".to_owned())),
                _ => {}
            }
            for object in
                serde_json::Deserializer::from_str(&line).into_iter::<Map<String, Value>>()
            {
                let object = object.map_err(|error| {
                    fault(format!("this is not a JSON object (column {})", error.column()))
                })?;
                if object.len() != 1 || !PREAMBLE.iter().any(|key| object.contains_key(*key)) {
                    let incoming = incoming(object, root, sink.profile()).map_err(fault)?;
                    sink.record(Incoming { line: Some(number), ..incoming })?;
                    continue;
                }
                match Preamble::deserialize(Value::Object(object))
                    .map_err(|error| fault(error.to_string()))?
                {
                    Preamble::Broader(header) if header.format > FORMAT => {
                        let cause =
                            format!("a newer broader wrote this file (format {})", header.format);
                        return Err(Error::input(
                            input.place(Some(number)),
                            cause,
                            "Upgrade broader to load it.",
                        ));
                    }
                    Preamble::Broader(header) => root = Some(header.root),
                    Preamble::Source(source) => sink.source(*source)?,
                    Preamble::Contributor(contributor) => sink.contributor(contributor)?,
                    Preamble::Kept(kept) => sink.keep(kept)?,
                }
            }
        }
        Ok(())
    }
}

fn incoming(
    record: Map<String, Value>,
    root: Option<SubjectId>,
    profile: &Profile,
) -> Result<Incoming, String> {
    let former_ids = record.get("former_ids").map(Vec::deserialize).transpose();
    let former_ids =
        former_ids.map_err(|error| format!("in \"former_ids\": {error}"))?.unwrap_or_default();
    // A whole record leaves out its empty fields. One typed by hand speaks only for those it has.
    let is_whole = record.contains_key("label");
    let fields = Field::ALL.iter().filter(|field| is_whole || record.contains_key(field.code()));
    let carried =
        fields.copied().map(Carried::Field).chain(is_whole.then_some(Carried::Details)).collect();
    let mut subject = subject_in(record)?;
    let named =
        |id| if Some(id) == root.or(profile.root.id) { Reference::Root } else { Reference::Id(id) };
    let id = (subject.id != SubjectId(0)).then(|| named(subject.id));
    let uri = subject.identifier(IdentifierKind::Uri).map(|uri| Reference::Uri(uri.to_owned()));
    Ok(Incoming {
        keys: id.into_iter().chain(uri).collect(),
        parents: subject.parents.drain(..).map(|link| (named(link.id), link)).collect(),
        related: subject.related.drain(..).map(|link| (named(link.id), link)).collect(),
        replaced_by: subject.retired.as_ref().and_then(|retired| retired.replaced_by).map(named),
        former_ids,
        carried,
        subject,
        ..Incoming::default()
    })
}
