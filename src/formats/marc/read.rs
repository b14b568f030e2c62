//! Reads authority records. A first pass learns what the file calls them, since links go by either
//! control number or heading.

use std::collections::{HashMap, HashSet};

use super::field::{Field, LEADER, Says, find, language_of};
use super::{KEPT, NOTES, TRANSCRIBER};
use crate::error::{Error, Result};
use crate::formats::entries::entry::fingerprint;
use crate::formats::syntax::xml::{Element, XmlReader};
use crate::formats::{Carried, Format, Incoming, Input, Reader, Sink, WarningKind};
use crate::model::{
    self, Association, Language, Mapping, Note, ParentLink, Reference, Term, add_missing,
    commonest_language, text,
};

/// The fields that say nothing of the subject, or that give its keys.
const CONTROL: [&str; 8] = [LEADER, "001", "003", "005", "008", "010", "024", "040"];

pub struct MarcReader;

#[derive(Default)]
struct Survey {
    keys: HashSet<u64>,
    /// The records that name a key or a heading as narrower.
    above: HashMap<u64, Vec<Reference>>,
    languages: Vec<(Option<Language>, u64)>,
    has_hierarchy: bool,
    related: usize,
}

impl Reader for MarcReader {
    fn read(&mut self, input: &Input, _: Format, sink: &mut dyn Sink) -> Result<()> {
        let mut survey = Survey::default();
        for_each_record(input, &mut |fields, line| survey.learn(&fields, input, line))?;
        let own = sink.profile().language.clone();
        sink.propose_language(commonest_language(&survey.languages, own.as_ref()).or(own));
        if !survey.has_hierarchy && survey.related > 1 {
            let message = "No 5XX field has $w g or $w h, so every link is read as related, and no record has a parent";
            sink.warn(WarningKind::Assumed, input.place(None), message.to_owned());
        }
        use model::Field::{Mappings, Parents, Related, Retired, Terms};
        let mut carried = Carried::fields(&[Terms, Parents, Related, Mappings, Retired]);
        carried.extend(NOTES.map(|(_, kind, _)| Carried::AllNotes(kind)));
        carried.push(Carried::Kept(KEPT.to_owned()));
        sink.begin(&input.name, carried)?;
        let xml = for_each_record(input, &mut |fields, line| {
            let incoming = survey.record(fields, sink)?;
            sink.record(Incoming { line: Some(line), ..incoming })
        })?;
        xml.finish(sink)
    }
}

fn for_each_record<'a>(
    input: &'a Input,
    visit: &mut dyn FnMut(Vec<Field>, u64) -> Result<()>,
) -> Result<XmlReader<'a>> {
    let mut xml = XmlReader::open(input)?;
    // The fields of each element that is open. OAI's wrapper is called `record` too.
    let mut open = vec![(xml.root()?.line, Vec::new())];
    while let Some((line, fields)) = open.last_mut() {
        match xml.next_child()? {
            Some(child) if is_field(&child) => fields.extend(Field::read(&xml.complete(child)?)),
            Some(child) => open.push((child.line, Vec::new())),
            None if fields.is_empty() => drop(open.pop()),
            None => {
                visit(std::mem::take(fields), *line)?;
                open.pop();
            }
        }
    }
    Ok(xml)
}

fn is_field(element: &Element) -> bool {
    ["leader", "controlfield", "datafield"].contains(&element.name.as_str())
}

fn keys(fields: &[Field]) -> Vec<Reference> {
    let number =
        find(fields, "001").map(|own| own.value.trim()).or_else(|| find(fields, "010")?.first('a'));
    let number = number
        .filter(|own| !own.is_empty())
        .map(|own| Reference::from_identifier(&own.replace(' ', "")));
    let uri = fields.iter().filter(|field| field.tag == "024").find_map(own_uri);
    number.into_iter().chain(uri.map(|uri| Reference::Uri(uri.to_owned()))).collect()
}

/// A name record lists its URIs at VIAF and Wikidata too, each with that source in `$2`.
fn own_uri(field: &Field) -> Option<&str> {
    let is_elsewhere = |uri: &&str| {
        ["viaf.org", "wikidata.org", "isni.org", "orcid.org"].iter().any(|host| uri.contains(host))
    };
    field
        .uri()
        .filter(|uri| field.first('2').is_none_or(|source| source == "uri") && !is_elsewhere(uri))
}

/// What the `$0` of a link may stand for: `(DLC)sh85118553`, or a URI that ends in the number.
pub fn keys_in(link: &Field) -> impl Iterator<Item = Reference> {
    link.all('0').flat_map(|own| {
        let bare = own
            .strip_prefix('(')
            .and_then(|rest| rest.split_once(')'))
            .map_or(own, |(_, number)| number);
        [bare, bare.rsplit('/').next().unwrap_or(bare)]
            .map(|key| Reference::from_identifier(&key.replace(' ', "")))
    })
}

impl Survey {
    fn learn(&mut self, fields: &[Field], input: &Input, line: u64) -> Result<()> {
        if let Some(kind) = find(fields, LEADER)
            .and_then(|leader| leader.value.chars().nth(6))
            .filter(|kind| kind.is_ascii_lowercase() && *kind != 'z')
        {
            let what = if kind == 'w' { "classification" } else { "bibliographic or holdings" };
            let cause = format!("this is a MARC {what} record, and only authority records load");
            return Err(Error::input(
                input.place(Some(line)),
                cause,
                "Export the authority file from the catalogue.",
            ));
        }
        let keys = keys(fields);
        self.keys.extend(keys.iter().map(fingerprint));
        let heading = fields.iter().find(|field| field.says() == Says::Heading);
        let own =
            keys.into_iter().next().or(heading.map(|heading| Reference::Term(heading.heading())));
        for field in fields {
            let says = field.says();
            self.has_hierarchy |= matches!(says, Says::Broader | Says::Narrower);
            self.related += usize::from(says == Says::Related);
            if says == Says::Narrower {
                let name = keys_in(field).last().unwrap_or(Reference::Term(field.heading()));
                self.above.entry(fingerprint(&name)).or_default().extend(own.clone());
            }
        }
        let language = heading.and_then(Field::language).or_else(|| language_of(fields));
        match self.languages.iter_mut().find(|(own, _)| *own == language) {
            Some((_, count)) => *count += 1,
            None => self.languages.push((language, 1)),
        }
        Ok(())
    }

    fn target(&self, link: &Field, sink: &mut dyn Sink) -> Result<Reference> {
        for key in keys_in(link) {
            // A bare number may be any vocabulary's.
            if self.keys.contains(&fingerprint(&key))
                || !matches!(key, Reference::Id(_)) && sink.known(&key)?.is_some()
            {
                return Ok(key);
            }
        }
        let heading = link.heading();
        Ok(Reference::Term(text::strip_guide_brackets(&heading).unwrap_or(&heading).to_owned()))
    }

    fn record(&self, mut fields: Vec<Field>, sink: &mut dyn Sink) -> Result<Incoming> {
        let mut incoming = Incoming { keys: keys(&fields), ..Incoming::default() };
        let usual = language_of(&fields).or(sink.profile().language.clone());
        let subject = &mut incoming.subject;
        let mut parents = Vec::new();
        for field in &fields {
            let language = field.language().or(usual.clone());
            match field.says() {
                Says::Heading if subject.preferred_term().is_none() => {
                    subject.terms.insert(0, Term::preferred(field.heading(), language));
                    let kind = sink
                        .profile()
                        .record_type("Corporate Body")
                        .filter(|_| ["110", "111"].contains(&field.tag.as_str()));
                    subject.record_type = kind.map(|rule| rule.code.clone()).unwrap_or_default();
                }
                Says::Heading | Says::Variant => {
                    let term = Term::new(field.heading(), language);
                    add_missing(
                        &mut subject.terms,
                        [if field.is_preferred() {
                            term.preferred_in_its_language()
                        } else {
                            term
                        }],
                    );
                }
                Says::Broader => parents.push(self.target(field, sink)?),
                Says::Related => {
                    incoming.related.push((self.target(field, sink)?, Association::default()))
                }
                Says::Note(kind) => subject.notes.push(Note::new(kind, field.note(), language)),
                Says::Match(kind) => subject
                    .mappings
                    .extend(field.uri().map(|uri| Mapping { kind, target: uri.to_owned() })),
                Says::Other if !CONTROL.contains(&field.tag.as_str()) => {
                    sink.not_understood(&format!("field {}", field.tag))
                }
                Says::Other | Says::Narrower => {}
            }
        }
        let heading = subject.terms.first().map(|term| Reference::Term(term.text.clone()));
        let named = incoming
            .keys
            .iter()
            .chain(&heading)
            .filter_map(|name| self.above.get(&fingerprint(name)));
        add_missing(&mut parents, named.flatten().cloned());
        incoming.parents =
            parents.into_iter().map(|parent| (parent, ParentLink::default())).collect();
        let status = find(&fields, LEADER).and_then(|leader| leader.value.chars().nth(5));
        subject.retired =
            status.is_some_and(|status| "dosx".contains(status)).then(Default::default);
        if find(&fields, "040").is_some_and(|source| source.first('c') == Some(TRANSCRIBER)) {
            fields.retain(|field| {
                field.says() == Says::Other && !CONTROL.contains(&field.tag.as_str())
            });
        }
        subject.kept.set(KEPT, &fields);
        Ok(incoming)
    }
}
