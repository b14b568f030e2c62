//! Reading Getty's XML, one `Subject` at a time.

mod credits;
mod merges;
mod order;
mod particulars;
mod record;
mod terms;

pub use self::record::{Subjects, carried};
use super::remainder::{KEPT, standing_alone};
use crate::error::{Error, Result};
use crate::formats::syntax::xml::{Element, XmlReader};
use crate::formats::{Format, Input, ReadOptions, Reader, Sink, WarningKind};
use crate::model::Field;
use crate::store::KeptEntry;

pub struct GettyXmlReader {
    subjects: Subjects,
    /// How many elements beside the records have been kept.
    others: u64,
    merges: merges::Merges,
}

impl GettyXmlReader {
    pub fn new(options: &ReadOptions) -> Self {
        Self { subjects: Subjects::new(options), others: 0, merges: merges::Merges::default() }
    }

    fn keep_other(&mut self, other: Element, input: &Input, sink: &mut dyn Sink) -> Result<()> {
        if self.subjects.is_first_of_its_kind(&other.name) {
            let message = format!("<{}> is no record. Each is kept for a later export", other.name);
            sink.warn(WarningKind::UnknownValue, input.place(Some(other.line)), message);
        }
        self.others += 1;
        let key = format!("{} {:09}", other.name, self.others);
        let value = standing_alone(other).to_string().into();
        sink.keep(KeptEntry { family: KEPT.to_owned(), key, value })
    }
}

impl Reader for GettyXmlReader {
    fn read(&mut self, input: &Input, _: Format, sink: &mut dyn Sink) -> Result<()> {
        if input.is_member && holds_a_message(input) {
            let start = input.head.trim().lines().next().unwrap_or_default();
            let message = format!("There is no record here, but \"{start:.80}\"");
            sink.warn(WarningKind::Unread, input.place(None), message);
            return Ok(());
        }
        let mut xml = XmlReader::open(input)?;
        let root = xml.root()?;
        if !super::is_getty_xml(input) && root.name != "Subject" {
            let cause = format!("this is not Getty's XML: it begins with <{}>", root.name);
            let hint = "Leave --format out, and the format is told from the content.";
            return Err(Error::input(input.place(Some(root.line)), cause, hint));
        }
        if let Some(named) = super::vocabulary_named_by(&root) {
            named.refuse_for(sink.profile(), input.place(Some(root.line)))?;
        }
        let fields = [Field::Notes, Field::Related, Field::Contributors, Field::Sources];
        sink.begin(
            &input.name,
            carried(&[&fields, &sink.profile().particulars[..]].concat(), true),
        )?;
        let vocabulary = super::vocabulary_of(input);
        let mut next = if root.name == "Subject" { Some(root) } else { xml.next_child()? };
        while let Some(opened) = next {
            let mut element = xml.complete(opened)?;
            if element.name == "Subject" {
                let whole = whole_parts(&element);
                let mut incoming =
                    self.subjects.read(&mut element, vocabulary, &input.name, sink)?;
                incoming.carried.extend(carried(&whole, false));
                self.merges.note(&incoming, sink)?;
                sink.record(incoming)?;
            } else {
                self.keep_other(element, input, sink)?;
            }
            next = xml.next_child()?;
        }
        xml.finish(sink)
    }

    fn finish(self: Box<Self>, sink: &mut dyn Sink) -> Result<()> {
        self.subjects.finish(sink)?;
        self.merges.give(sink)
    }
}

/// What a member of a release holds where Getty's server failed. A record cut short is not this.
fn holds_a_message(input: &Input) -> bool {
    let is_cut =
        || input.head.trim_start().starts_with('<') && !input.head.trim_end().ends_with('>');
    !super::is_getty_xml(input) && !is_cut()
}

/// Every record has terms and a parent, so one that comes without them says nothing of them.
fn whole_parts(subject: &Element) -> Vec<Field> {
    let parts = [
        ("Terms", Field::Terms),
        ("Parent_Relationships", Field::Parents),
        ("Record_Type", Field::RecordType),
        ("Merged_Status", Field::MergedStatus),
    ];
    let has = |name| subject.child(name).is_some_and(|part| !super::take::is_spent(part));
    parts.into_iter().filter(|(name, _)| has(name)).map(|(_, field)| field).collect()
}
