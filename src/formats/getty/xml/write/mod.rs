//! Writing Getty's XML, with the elements in the order of Getty's own files.

mod losses;
mod particulars;
mod record;
mod terms;

use std::io::Write;

use self::record::Composer;
use super::remainder::KEPT;
use super::spelling::escaped;
use crate::error::Result;
use crate::formats::getty::Vocabulary;
use crate::formats::syntax::xml::{Element, XmlWriter};
use crate::formats::{Export, Format};
use crate::model::{Dates, Historic};

pub fn write(export: &Export, _: Format, out: &mut dyn Write) -> Result<()> {
    let vocabulary: Option<Vocabulary> = export.profile().name.parse().ok();
    let credit = vocabulary.map(|known| format!("<!-- {} -->", known.credit()));
    let mut xml = XmlWriter::new(out, credit.as_deref())?;
    xml.open(&root(vocabulary, &export.profile().code))?;
    let mut composer = Composer::new(export);
    export.for_each(|subject| {
        losses::report(export, &subject);
        Ok(xml.element(&composer.subject(&subject)?)?)
    })?;
    export.store.for_each_kept(KEPT, |other| {
        Ok(xml.element(&Element::parse(other.value.as_str().unwrap_or_default())?)?)
    })?;
    (0..xml.finish()?).for_each(|_| export.not_carried("control characters"));
    Ok(())
}

fn root(vocabulary: Option<Vocabulary>, code: &str) -> Element {
    let root = Element::new("Vocabulary")
        .with_attribute("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance");
    let Some(vocabulary) = vocabulary else { return root.with_attribute("Title", code) };
    let name = vocabulary.code().to_uppercase();
    let schema = format!("http://vocabsservices.getty.edu/Schemas/{name}/{name}GetSubject.xsd");
    root.with_attribute("xsi:noNamespaceSchemaLocation", schema)
        .with_attribute("Title", vocabulary.name())
}

/// Adds a part to an element, unless the part says nothing.
trait Put: Sized {
    fn list(self, name: &str, entries: impl IntoIterator<Item = Element>) -> Self;

    fn value(self, name: &str, value: impl ToString) -> Self;

    /// One that the schema wants even if it is empty.
    fn required(self, name: &str, value: String) -> Self;

    fn maybe(self, name: &str, value: Option<impl ToString>) -> Self {
        self.value(name, value.map(|value| value.to_string()).unwrap_or_default())
    }

    fn historic(self, flag: Option<Historic>) -> Self {
        self.maybe("Historic_Flag", flag.map(Historic::name))
    }

    fn preference(self, preferred: bool) -> Self {
        self.value("Preferred", if preferred { "Preferred" } else { "Non Preferred" })
    }

    fn dates(self, name: &str, dates: &Dates) -> Self {
        let parts = Element::default()
            .value("Display_Date", &dates.display)
            .maybe("Start_Date", dates.start)
            .maybe("End_Date", dates.end);
        self.list(name, parts.children().cloned())
    }
}

impl Put for Element {
    fn list(self, name: &str, entries: impl IntoIterator<Item = Element>) -> Self {
        let list = entries.into_iter().fold(Self::new(name), Self::with);
        if list.content.is_empty() { self } else { self.with(list) }
    }

    fn required(self, name: &str, value: String) -> Self {
        if value.is_empty() { self.with(Self::new(name)) } else { self.value(name, value) }
    }

    fn value(mut self, name: &str, value: impl ToString) -> Self {
        self.push_leaf(name, &escaped(&value.to_string()));
        self
    }
}
