//! One `Subject` element as a record. The relational tables are joined into the same element.

use std::collections::HashSet;

use super::credits::Named;
use super::order::SortOrders;
use crate::error::{Place, Result};
use crate::formats::getty::xml::remainder::{self, KEPT};
use crate::formats::getty::xml::spelling::{self, Coded};
use crate::formats::getty::xml::take::{Take, is_preferred};
use crate::formats::getty::{Vocabulary, diacritics};
use crate::formats::syntax::xml::{Element, Node};
use crate::formats::{Carried, Incoming, ReadOptions, Sink, WarningKind};
use crate::model::{
    Association, Field, Identifier, IdentifierKind, Kept, NoteKind, ParentLink, PublishedStatus,
    Reference, Retirement, Subject,
};

/// How many kinds of unknown element are told of.
const KINDS_LIMIT: usize = 1_000;

/// Parts of Getty's layout that the model has no field for. They are kept without a warning.
const EXPECTED: [&str; 11] = [
    "Biography_ID",
    "Birth_Place",
    "Death_Place",
    "Description",
    "Display_Name",
    "Lang_Stat",
    "Legacy_ID",
    "Place",
    "Preferred",
    "Revision_History",
    "Special_Project",
];

/// What a load remembers from one record to the next.
pub struct Subjects {
    diacritic_codes: bool,
    seen: HashSet<String>,
    pub(super) named: Named,
    /// The warnings of the record being read, each with its line.
    unknown: Vec<(u64, String)>,
    /// The names of its elements that are only kept.
    unread: Vec<String>,
    orders: SortOrders,
}

/// What a file speaks for if it has these fields whole, and perhaps all details of their entries.
pub fn carried(fields: &[Field], details: bool) -> Vec<Carried> {
    let details =
        [Carried::Details, Carried::Kept(KEPT.to_owned())].into_iter().filter(|_| details);
    let part = |field: &Field| match field {
        Field::Notes => Carried::AllNotes(NoteKind::Scope),
        _ => Carried::Field(*field),
    };
    fields.iter().map(part).chain(details).collect()
}

impl Subjects {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            diacritic_codes: options.diacritic_codes,
            seen: HashSet::new(),
            named: Named::default(),
            unknown: Vec::new(),
            unread: Vec::new(),
            orders: SortOrders::default(),
        }
    }

    /// The caller gives the record to the sink, and in the end calls [`Subjects::finish`].
    pub fn read(
        &mut self,
        element: &mut Element,
        vocabulary: Option<Vocabulary>,
        file: &str,
        sink: &mut dyn Sink,
    ) -> Result<Incoming> {
        if self.diacritic_codes {
            decode_diacritics(element);
        }
        let mut incoming = self.record(element, vocabulary);
        self.orders.hold(&mut incoming);
        keep_known_types(&mut incoming, sink)?;
        if self.named.is_full() {
            std::mem::take(&mut self.named).give(sink)?;
        }
        self.unread.drain(..).for_each(|name| sink.not_understood(&name));
        for (line, message) in self.unknown.drain(..) {
            let place = Place::new(file, Some(line).filter(|line| *line > 0));
            sink.warn(WarningKind::UnknownValue, place, message);
        }
        Ok(incoming)
    }

    pub fn finish(self, sink: &mut dyn Sink) -> Result<()> {
        self.named.give(sink)?;
        self.orders.give(sink)
    }

    pub fn is_first_of_its_kind(&mut self, kind: &str) -> bool {
        self.seen.len() < KINDS_LIMIT
            && !self.seen.contains(kind)
            && self.seen.insert(kind.to_owned())
    }

    fn record(&mut self, element: &mut Element, vocabulary: Option<Vocabulary>) -> Incoming {
        let line = Some(element.line);
        let key = element.attribute("Subject_ID").and_then(|id| reference(id, vocabulary));
        element.attributes.retain(|(name, _)| name != "Subject_ID" && !name.starts_with("xmlns"));
        let replaced_by = element.within("Obsolete", |obsolete| {
            obsolete.take_as("Replaced_By", |id| reference(id, vocabulary))
        });
        let mut merged = Vec::new();
        element.each("Former_Subject_ID", |former| {
            if let Ok(id) = former.text().trim().parse() {
                merged.push(Reference::Id(id));
                former.content.clear();
            }
        });
        let parents = self.parents(element, vocabulary);
        let related = self.related(element, vocabulary);
        let mut subject = self.subject(element);
        subject.retired = replaced_by.is_some().then(Retirement::default);
        if let (Some(Reference::Id(id)), Some(vocabulary)) = (&key, vocabulary)
            && vocabulary.has_issued(*id)
        {
            subject.published_status = PublishedStatus::Published;
        }
        Incoming {
            keys: key.into_iter().collect(),
            subject,
            parents,
            related,
            replaced_by: replaced_by.flatten(),
            merged,
            line,
            ..Incoming::default()
        }
    }

    fn subject(&mut self, element: &mut Element) -> Subject {
        let notation = Some(element.take_text("Facet_Code")).filter(|code| !code.is_empty());
        let notation = notation.map(|code| Identifier::new(IdentifierKind::Notation, code));
        let mut subject = Subject {
            record_type: spelling::record_type(&element.take_text("Record_Type")),
            merged_status: element.take_parsed("Merged_Status").unwrap_or_default(),
            identifiers: notation.into_iter().collect(),
            terms: self.terms(element),
            notes: self.notes(element),
            contributors: self.credits(element, "Subject", |_, _| {}),
            sources: self.citations(element, "Subject"),
            ..Subject::default()
        };
        self.particulars(element, &mut subject);
        subject.kept = self.keep(element);
        subject
    }

    fn parents(
        &mut self,
        subject: &mut Element,
        vocabulary: Option<Vocabulary>,
    ) -> Vec<(Reference, ParentLink)> {
        // This and `Parent_String` only spell out the ancestors, and an export makes them afresh.
        subject.take_text("Hierarchy");
        let order = subject.take_parsed("Sort_Order");
        subject.take_list("Parent_Relationships", "Preferred_Parent", |parent| {
            let id = parent.take_as("Parent_Subject_ID", |id| reference(id, vocabulary))?;
            parent.take_text("Parent_String");
            parent.take_flag("Relationship_Type", ["Parent/Child", "P"], &[]);
            let link = ParentLink {
                preferred: is_preferred(parent),
                order: order.filter(|_| is_preferred(parent)),
                link_type: parent.take_as("Hier_Rel_Type", spelling::link_type),
                historical: parent.take_parsed("Historic_Flag"),
                dates: parent.take_dates("Parent_Date"),
                kept: self.keep(parent),
                ..ParentLink::default()
            };
            Some((id, link))
        })
    }

    fn related(
        &mut self,
        subject: &mut Element,
        vocabulary: Option<Vocabulary>,
    ) -> Vec<(Reference, Association)> {
        subject.take_list("Associative_Relationships", "Associative_Relationship", |link| {
            let other = link.within("Related_Subject_ID", |other| {
                let id = other.take_as("VP_Subject_ID", |id| reference(id, vocabulary));
                id.or_else(|| other.take_as("Contrib_Subject_ID", |id| reference(id, None)))
            })??;
            let details = Association {
                relationship: Coded::read(&link.take_text("Relationship_Type"))
                    .code_or_label()
                    .into(),
                historical: link.take_parsed("Historic_Flag"),
                dates: link.take_dates("AR_Date"),
                kept: self.keep(link),
                ..Association::default()
            };
            Some((other, details))
        })
    }

    /// Keeps what is left in an element, and tells of each kind of thing once.
    pub(super) fn keep(&mut self, element: &mut Element) -> Kept {
        self.note_unknown(element);
        remainder::keep(element)
    }

    fn note_unknown(&mut self, element: &Element) {
        for part in element.children().filter(|part| !EXPECTED.contains(&part.name.as_str())) {
            if part.children().next().is_some() {
                self.note_unknown(part);
                continue;
            }
            self.unread.push(format!("<{}>", part.name));
            if self.is_first_of_its_kind(&part.name) {
                let (name, value) = (&part.name, part.text());
                let message =
                    format!("{name} is \"{:.60}\". Others like it are not listed", value.trim());
                self.unknown.push((part.line, message));
            }
        }
    }
}

/// Several types share a name, so a link that the vocabulary has under that name keeps its type.
fn keep_known_types(incoming: &mut Incoming, sink: &mut dyn Sink) -> Result<()> {
    let Some(key) = incoming.keys.first().filter(|_| !incoming.related.is_empty()) else {
        return Ok(());
    };
    for old in sink.known(key)?.into_iter().flat_map(|known| known.related) {
        let name = sink.profile().relationship_name(&old.relationship);
        for (other, link) in &mut incoming.related {
            if *other == Reference::Id(old.id) && link.relationship.as_str() == name {
                link.relationship.clone_from(&old.relationship);
            }
        }
    }
    Ok(())
}

/// `None` where a contributor's new record has no number yet.
fn reference(text: &str, vocabulary: Option<Vocabulary>) -> Option<Reference> {
    match text.trim() {
        "" | "0" => None,
        "root" => Some(Reference::Root),
        text => Some(match Reference::from_identifier(text) {
            Reference::Id(id) if vocabulary.is_some_and(|known| known.is_root(id)) => {
                Reference::Root
            }
            other => other,
        }),
    }
}

fn decode_diacritics(element: &mut Element) {
    for node in &mut element.content {
        match node {
            Node::Element(child) => decode_diacritics(child),
            Node::Text(text) if text.contains('$') => *text = diacritics::decode(text),
            Node::Text(_) => {}
        }
    }
}
