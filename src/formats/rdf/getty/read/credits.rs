//! Sources and contributors: the entries themselves, and what cites and credits them.

use std::io;

use super::Reading;
use super::part::Part;
use crate::error::Result;
use crate::formats::rdf::delivery::Delivery;
use crate::formats::rdf::getty::ontology::{self, CONTRIBUTORS, SOURCE_FIELDS, SOURCE_PREFERENCES};
use crate::formats::rdf::graph::Description;
use crate::formats::rdf::node::{self, Literal};
use crate::model::{Citation, Contributor, ContributorCode, Source, SourceCode, add_missing, fill};

impl Reading<'_> {
    /// The number in `aat:source/2000048434` or `aat:contrib/10000000`.
    fn key<'n>(&self, node: &'n str) -> Option<&'n str> {
        let (kind, key) = self.local(node)?.split_once('/')?;
        (["source", "contrib"].contains(&kind) && ontology::is_number(key)).then_some(key)
    }

    /// What the loader is to find an entry by: Getty's number, or else its short name.
    fn entry_name(&self, node: &str, short_name: &str) -> io::Result<String> {
        if let Some(name) = self.key(node).or(Literal::of(node).map(|said| said.text)) {
            return Ok(name.to_owned());
        }
        Ok(match self.graph.describe(node)?.literal(short_name) {
            Some(name) => name.text.to_owned(),
            None => node::iri(node).unwrap_or(node.into()).into_owned(),
        })
    }

    /// The contributors, and those of them who prefer the term.
    pub(super) fn credits(
        &self,
        part: &mut Part,
    ) -> io::Result<(Vec<ContributorCode>, Vec<ContributorCode>)> {
        let (mut all, mut preferring) = (Vec::new(), Vec::new());
        part.pass(&["gvp:contributorAlternatePreferred"]);
        let mut nodes = part.listed(CONTRIBUTORS);
        let alternate = part.description.objects("gvp:contributorAlternatePreferred");
        add_missing(&mut nodes, alternate.map(|node| (node, false)));
        for (node, prefers) in nodes {
            let code = ContributorCode(self.entry_name(node, "foaf:nick")?);
            preferring.extend(prefers.then(|| code.clone()));
            all.push(code);
        }
        Ok((all, preferring))
    }

    /// A citation with a page leads to a part of the source.
    pub(super) fn citations(&self, part: &mut Part) -> io::Result<Vec<Citation>> {
        let preferences = SOURCE_PREFERENCES.0;
        let predicates: Vec<_> =
            preferences.iter().map(|(_, predicate)| *predicate).chain(["dct:source"]).collect();
        let mut citations = Vec::new();
        for node in part.take_all(&predicates) {
            let is_whole = self.key(node).is_some() || node::is_literal(node);
            let cited =
                if is_whole { Description::default() } else { self.graph.describe(node)? };
            let mut place = Part::new(&cited);
            let in_uri = || {
                node.split_once('-')
                    .map(|(source, _)| source)
                    .filter(|source| self.key(source).is_some())
            };
            let source = place.take("dct:isPartOf", Some).or_else(in_uri);
            let page = place.text("bibo:locator");
            if source.is_some() && place.is_spent() {
                self.graph.claim(&cited);
            }
            let preference =
                preferences.iter().find(|(_, predicate)| part.description.says(predicate, node));
            citations.push(Citation {
                code: SourceCode(self.entry_name(source.unwrap_or(node), "bibo:shortTitle")?),
                page,
                preference: preference.map(|(preference, _)| *preference),
                pre_coordinated: false,
            });
        }
        citations.sort_by(|a, b| (&a.code, &a.page).cmp(&(&b.code, &b.page)));
        Ok(citations)
    }

    pub(super) fn source(&self, description: &Description) -> io::Result<Option<Source>> {
        let key = self.key(description.node()).filter(|_| description.node().contains(":source/"));
        if !description.has("bibo:shortTitle") && key.is_none_or(|_| description.is_empty()) {
            return Ok(None);
        }
        self.graph.claim(description);
        let mut part = Part::new(description);
        let mut source =
            Source { code: SourceCode(part.text("bibo:shortTitle")), ..Source::default() };
        for ((_, _, field), predicate) in source.fields_mut().into_iter().zip(SOURCE_FIELDS) {
            *field = part.text(predicate);
        }
        fill(&mut source.key, key.unwrap_or_default().to_owned());
        Ok(Some(Source { kept: part.rest(self.graph)?, ..source }))
    }

    /// One that has more said of it than the model holds is kept as statements too.
    pub(super) fn contributor(&self, description: &Description) -> Option<Contributor> {
        let key = self.key(description.node()).filter(|_| description.has("foaf:name"));
        if !description.has("foaf:nick") && key.is_none() {
            return None;
        }
        let mut part = Part::new(description);
        let mut contributor = Contributor {
            code: ContributorCode(part.text("foaf:nick")),
            name: part.text("foaf:name"),
            key: part.text("dc:identifier"),
        };
        fill(&mut contributor.key, self.key(description.node()).unwrap_or_default().to_owned());
        if part.is_spent() {
            self.graph.claim(description);
        }
        Some(contributor)
    }

    /// The download of one record gives only its contributors' numbers. Getty's own is known.
    pub(super) fn name_vocabulary_program(&self, delivery: &mut Delivery) -> Result<()> {
        let key = delivery.sink.profile().vocabulary_program_key();
        let node = format!("{}:contrib/{key}", self.vocabulary.code());
        if !delivery.survey.uses_any(&CONTRIBUTORS.all()) || !self.graph.describe(&node)?.is_empty()
        {
            return Ok(());
        }
        delivery.sink.contributor(Contributor {
            code: "VP".into(),
            name: String::new(),
            key: key.to_owned(),
        })
    }
}
