//! Terms as SKOS-XL labels, one for each language, and notes.

use super::{Record, Writer};
use crate::error::Result;
use crate::formats::getty::flags::{Flags, PARTS_OF_SPEECH, TERM_KINDS};
use crate::formats::rdf::getty::ontology::{
    CONTRIBUTORS, DISPLAY, PART_OF_SPEECH, TERM_KIND, TERM_TYPES, VERNACULAR,
};
use crate::formats::rdf::getty::vocabulary_at;
use crate::formats::rdf::node;
use crate::formats::rdf::skos::facts::{Fact, PREFERRED, VARIANT, extended};
use crate::model::{
    FIRST_LOCAL_TERM_ID, NoteKind, RecordKind, Subject, Term, TermLanguage, Vernacular,
};

impl Writer<'_, '_> {
    pub(super) fn terms(&mut self, record: &Record, subject: &Subject) -> Result<()> {
        let is_guide = self.export.profile().kind_of(subject) == RecordKind::Guide;
        let none = TermLanguage::default();
        for (position, term) in subject.terms.iter().enumerate() {
            let id = term.id.unwrap_or_default();
            let languages = term.languages.iter().chain([&none]);
            for (nth, (mut fact, language)) in
                Fact::of_term(term, is_guide).zip(languages).enumerate()
            {
                let suffix = language.tag.as_ref().map(|tag| format!("-{tag}")).unwrap_or_default();
                let is_local = record.is_local || id.0 >= FIRST_LOCAL_TERM_ID;
                let label = self.node(is_local, &format!("term/{id}{suffix}"));
                // The record may prefer a term that its language doesn't.
                let is_rival = |other: &Term| {
                    other.in_language(language.tag.as_ref()).is_some_and(|own| own.preferred)
                };
                if fact.predicate == PREFERRED
                    && !language.preferred
                    && (language.tag.is_some() || subject.terms.iter().any(is_rival))
                {
                    fact.predicate = VARIANT;
                }
                let own = record.node.as_str();
                self.out.say(own, fact.predicate, &fact.object)?;
                self.out.say(own, extended(fact.predicate).unwrap_or(fact.predicate), &label)?;
                self.out.say_any(
                    own,
                    "gvp:prefLabelGVP",
                    (term.preferred && nth == 0).then_some(&label),
                )?;
                self.out.say_any(own, "gvp:prefLabelLoC", term.lc_heading.then_some(&label))?;
                self.out.say(&label, "skosxl:literalForm", &fact.object)?;
                self.say_order(&label, position + 1)?;
                self.label(&label, term, language)?;
            }
        }
        Ok(())
    }

    fn label(&mut self, label: &str, term: &Term, language: &TermLanguage) -> Result<()> {
        let (id, tag) = (term.id.unwrap_or_default(), language.tag.as_ref());
        let qualifier =
            (!language.qualifier.is_empty()).then(|| node::text(&language.qualifier, tag));
        let out = &mut *self.out;
        out.say(label, "rdf:type", "skosxl:Label")?;
        out.say_text(label, "dc:identifier", &id.to_string())?;
        out.say(label, "gvp:term", &node::text(&term.text, tag))?;
        out.say_any(label, "gvp:qualifier", qualifier)?;
        out.say_any(label, "dct:language", tag.map(|tag| format!("getty:language/{tag}")))?;
        out.say_any(label, "gvp:termType", TERM_TYPES.node(language.term_type))?;
        out.say_any(
            label,
            "gvp:termPOS",
            open_flag(&language.part_of_speech, PART_OF_SPEECH, &PARTS_OF_SPEECH),
        )?;
        out.say_any(label, "gvp:termKind", open_flag(&term.flag, TERM_KIND, &TERM_KINDS))?;
        out.say_any(label, "gvp:termDisplay", term.display.then_some(DISPLAY))?;
        out.say_any(
            label,
            "gvp:termFlag",
            (term.vernacular == Some(Vernacular::Yes)).then_some(VERNACULAR),
        )?;
        self.say_time(label, term.historical, &term.dates)?;
        for code in &term.contributors {
            let contributor = self.contributor(code)?;
            self.out.say(label, CONTRIBUTORS.any, &contributor)?;
            self.out.say(
                label,
                CONTRIBUTORS.property(term.preferred_by.contains(code)),
                &contributor,
            )?;
        }
        self.cite(label, &format!("term-{id}"), &term.sources)?;
        self.say_rest(label, &term.kept)?;
        Ok(self.say_rest(label, &language.kept)?)
    }

    pub(super) fn notes(&mut self, record: &Record, subject: &Subject) -> Result<()> {
        for (position, note) in subject.notes.iter().enumerate() {
            let fact = Fact::of_note(note);
            let own = self.node_of_part(&note.kept, "scopeNote", record, position);
            let number = own.trim_end_matches('>').rsplit('/').next().unwrap_or_default();
            self.out.say(&record.node, fact.predicate, &own)?;
            self.out.say_any(
                &own,
                "rdf:type",
                (note.kind == NoteKind::Scope).then_some("gvp:ScopeNote"),
            )?;
            self.out.say(&own, "rdf:value", &fact.object)?;
            self.out.say_any(
                &own,
                "dc:identifier",
                vocabulary_at(&own).map(|_| node::text(number, None)),
            )?;
            self.out.say_any(
                &own,
                "dct:language",
                note.language.as_ref().map(|tag| format!("getty:language/{tag}")),
            )?;
            self.credit(&own, &note.contributors)?;
            self.cite(&own, &format!("scopeNote-{number}"), &note.sources)?;
            self.say_rest(&own, &note.kept)?;
        }
        Ok(())
    }
}

/// A value that is not listed was the end of a URI if it looks like one, and else goes as text.
fn open_flag(name: &str, stem: &str, flags: &Flags) -> Option<String> {
    let tail = flags.find(name).map_or(name, |flag| flag.uri);
    let is_word = tail.bytes().all(|byte| byte.is_ascii_alphanumeric());
    (!name.is_empty()).then(|| {
        if is_word && !tail.is_empty() { [stem, tail].concat() } else { node::text(name, None) }
    })
}
