//! Sources and contributors, each described when it is first cited.

use super::Writer;
use crate::error::Result;
use crate::formats::rdf::getty::ontology::{self, SOURCE_FIELDS, SOURCE_PREFERENCES};
use crate::formats::rdf::getty::vocabulary_at;
use crate::formats::rdf::node;
use crate::model::{Citation, Contributor, ContributorCode, Source};
use crate::store::Entry;

/// How many entries' nodes are remembered before starting afresh.
const MEMORY_LIMIT: usize = 100_000;

/// Getty's numbers for sources and contributors have at least this many digits.
const SHORTEST_KEY: usize = 7;

impl Writer<'_, '_> {
    pub(super) fn all_entries(&mut self) -> Result<()> {
        let store = self.export.store;
        store.for_each_entry(|source| self.describe_source(source).map(drop))?;
        store.for_each_entry(|contributor| self.describe_contributor(contributor).map(drop))
    }

    pub(super) fn credit(&mut self, node: &str, contributors: &[ContributorCode]) -> Result<()> {
        for code in contributors {
            let contributor = self.contributor(code)?;
            self.out.say(node, "dct:contributor", &contributor)?;
        }
        Ok(())
    }

    pub(super) fn contributor(&mut self, code: &ContributorCode) -> Result<String> {
        let bare = || Contributor { code: code.clone(), ..Contributor::default() };
        self.entry(code.as_str(), bare, Self::describe_contributor)
    }

    /// `holder` names the citing node in the URIs of pages, as `term-1000021512`.
    pub(super) fn cite(&mut self, node: &str, holder: &str, citations: &[Citation]) -> Result<()> {
        for (position, citation) in citations.iter().enumerate() {
            let bare = || Source { code: citation.code.clone(), ..Source::default() };
            let mut cited = self.entry(citation.code.as_str(), bare, Self::describe_source)?;
            if !citation.page.is_empty() {
                let name = cited.trim_end_matches('>').rsplit('/').next().unwrap_or_default();
                let earlier = citations[..position]
                    .iter()
                    .filter(|earlier| earlier.code == citation.code)
                    .count();
                let repeat = if earlier > 0 { format!("-{}", earlier + 1) } else { String::new() };
                let is_local = vocabulary_at(node).and(vocabulary_at(&cited)).is_none();
                let page = self.node(is_local, &format!("source/{name}-{holder}{repeat}"));
                self.out.say(&page, "rdf:type", "bibo:DocumentPart")?;
                self.out.say(&page, "dct:isPartOf", &cited)?;
                self.out.say_text(&page, "bibo:locator", &citation.page)?;
                cited = page;
            }
            for predicate in
                SOURCE_PREFERENCES.node(citation.preference).into_iter().chain(["dct:source"])
            {
                self.out.say(node, predicate, &cited)?;
            }
        }
        Ok(())
    }

    fn entry<E: Entry>(
        &mut self,
        code: &str,
        bare: impl FnOnce() -> E,
        describe: fn(&mut Self, E) -> Result<String>,
    ) -> Result<String> {
        let key = (E::FILE, code.to_owned());
        if let Some(node) = self.entries.get(&key) {
            return Ok(node.clone());
        }
        let node = describe(self, self.export.store.entry(code)?.unwrap_or_else(bare))?;
        if self.entries.len() >= MEMORY_LIMIT {
            self.entries.clear();
        }
        self.entries.insert(key, node.clone());
        Ok(node)
    }

    /// An entry that a file only cited has Getty's number as its code.
    fn entry_node(&self, kind: &str, code: &str, key: &str) -> String {
        let number = if key.is_empty() { code } else { key };
        if ontology::is_number(number) && number.len() >= SHORTEST_KEY {
            return self.node(false, &format!("{kind}/{number}"));
        }
        self.node(true, &format!("{kind}/{}", node::percent_encoded(code, "_")))
    }

    fn describe_source(&mut self, mut source: Source) -> Result<String> {
        let code = source.code.0.clone();
        let own = self.entry_node("source", &code, &source.key);
        let is_bare = source == Source { code: source.code.clone(), ..Source::default() };
        if is_bare && vocabulary_at(&own).is_some() {
            return Ok(own);
        }
        self.out.say(&own, "rdf:type", "bibo:Document")?;
        self.out.say_text(&own, "bibo:shortTitle", &code)?;
        for ((_, _, field), predicate) in source.fields_mut().into_iter().zip(SOURCE_FIELDS) {
            self.out.say_text(&own, predicate, field)?;
        }
        self.say_rest(&own, &source.kept)?;
        Ok(own)
    }

    fn describe_contributor(
        &mut self,
        Contributor { code, name, key }: Contributor,
    ) -> Result<String> {
        let own = self.entry_node("contrib", code.as_str(), &key);
        if !name.is_empty() || !key.is_empty() || vocabulary_at(&own).is_none() {
            self.out.say(&own, "rdf:type", "foaf:Agent")?;
            self.out.say_text(&own, "foaf:nick", code.as_str())?;
            self.out.say_text(&own, "foaf:name", &name)?;
            self.out.say_text(&own, "dc:identifier", &key)?;
        }
        Ok(own)
    }
}
