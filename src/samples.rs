//! Small model-written vocabularies to try things on. Each is made by the operations that an editor
//! would use, so it has a history, and it keeps the rules.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use serde::Deserialize;

use crate::edit::{Consent, Founding, Operation, Vocabulary};
use crate::error::{Error, Result};
use crate::model::{
    Association, Attribute, Biography, Citation, Coordinates, ElementKey, LabelStyle, Language,
    Note, NoteKind, ParentLink, Profile, RecordType, ReviewStatus, Source, Subject, SubjectId,
    TEMP_PARENT, Term, UserName, text,
};
use crate::progress::Progress;

/// Stands in labels where AAT or TGN would, and is the code of the one source.
const CODE: &str = "SAMPLE";

pub struct Sample {
    /// For the data folder.
    pub name: &'static str,
    /// One line for a menu.
    pub title: &'static str,
    pub profile: &'static str,
    script: &'static str,
}

pub const ALL: &[Sample] = &[
    Sample {
        name: "sample-concepts",
        title: "Sample concepts: a thesaurus of art and architecture",
        profile: "aat",
        script: include_str!("../assets/samples/concepts.toml"),
    },
    Sample {
        name: "sample-names",
        title: "Sample names: artists and workshops",
        profile: "ulan",
        script: include_str!("../assets/samples/names.toml"),
    },
    Sample {
        name: "sample-places",
        title: "Sample places: a gazetteer",
        profile: "tgn",
        script: include_str!("../assets/samples/places.toml"),
    },
    Sample {
        name: "sample-fonds",
        title: "Sample fonds: an archival description",
        profile: "rad",
        script: include_str!("../assets/samples/fonds.toml"),
    },
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Script {
    records: Vec<Record>,
}

/// Other records are named by their term, with its qualifier, and must come earlier.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Record {
    term: String,
    /// The preferred parent first. None means the Root.
    under: Vec<String>,
    proposes: Option<String>,
    #[serde(rename = "type")]
    record_type: RecordType,
    variants: Vec<String>,
    /// Earlier and parallel titles, with their type and dates.
    titles: Vec<Term>,
    display: Option<String>,
    translations: BTreeMap<Language, String>,
    note: Option<String>,
    /// From the relationship's name to the other record.
    related: BTreeMap<String, String>,
    status: Option<ReviewStatus>,
    biography: Option<Biography>,
    nationality: Option<String>,
    role: Option<String>,
    place_type: Option<String>,
    coordinates: Coordinates,
    elements: BTreeMap<ElementKey, Vec<String>>,
}

impl Sample {
    pub fn for_profile(profile: &Profile) -> &'static Self {
        &ALL[match profile.label.style {
            LabelStyle::Concept => 0,
            LabelStyle::Person => 1,
            LabelStyle::Place => 2,
            LabelStyle::Title => 3,
        }]
    }

    /// Takes Getty's code and numbers out of a profile, so that no sample can pass for Getty's data.
    pub fn set_apart(profile: &mut Profile) {
        CODE.clone_into(&mut profile.code);
        profile.facets.clear();
        profile.root.id = None;
        "Model-written sample".clone_into(&mut profile.root.term);
    }

    /// Never overwrites a file.
    pub fn create(&self, path: &Path, user: &UserName) -> Result<()> {
        let mut profile = Profile::built_in(self.profile).ok_or_else(|| faulty(self.profile))?;
        Self::set_apart(&mut profile);
        self.create_with(path, user, profile)
    }

    pub fn create_with(&self, path: &Path, user: &UserName, profile: Profile) -> Result<()> {
        let script: Script = toml::from_str(self.script).map_err(faulty)?;
        let mut founding = Founding::with_facets(path, profile, user.clone())?;
        let held = founding.vocabulary.store().resolve(TEMP_PARENT)?.id;
        let ids = HashMap::from([(TEMP_PARENT, held)]);
        Player { vocabulary: &mut founding.vocabulary, ids }.play(&script)?;
        founding.finish()
    }
}

fn faulty(cause: impl ToString) -> Error {
    Error::failed(format!("The sample is faulty: {}", cause.to_string()), "Please report this.")
}

struct Player<'a> {
    vocabulary: &'a mut Vocabulary,
    ids: HashMap<&'a str, SubjectId>,
}

impl<'a> Player<'a> {
    fn play(mut self, script: &'a Script) -> Result<()> {
        let title = "Written by a language model as a sample. Not an authority".to_owned();
        let source = Box::new(Source { code: CODE.into(), title, ..Source::default() });
        self.perform(Operation::PutSource { source, replaces: None })?;
        script.records.iter().try_for_each(|record| self.add(record))?;
        // Sign-offs come last, or what followed would make them stale.
        for status in [ReviewStatus::InProcess, ReviewStatus::Reviewed, ReviewStatus::Finished] {
            let marked = script.records.iter().filter(|record| record.status == Some(status));
            let subjects = marked.map(|record| self.id(&record.term)).collect::<Result<_>>()?;
            self.perform(Operation::SetStatus { subjects, status })?;
        }
        Ok(())
    }

    fn add(&mut self, record: &'a Record) -> Result<()> {
        let store = self.vocabulary.store();
        let parents = record.under.iter().map(|term| self.id(term)).collect::<Result<Vec<_>>>()?;
        let mut draft = record.draft(store.profile());
        for (name, other) in &record.related {
            let known = store.profile().relationship(name).ok_or_else(|| faulty(name))?;
            draft.related.push(Association::new(self.id(other)?, known.code.clone()));
        }
        let parent = parents.first().copied().unwrap_or(store.root());
        let added = self.perform(Operation::Add { parent, draft: Box::new(draft) })?;
        let subject = added.ok_or_else(|| faulty(&record.term))?;
        self.ids.insert(&record.term, subject);
        for parent in parents.into_iter().skip(1) {
            self.perform(Operation::Link {
                subject,
                link: ParentLink::new(parent, false),
                spare: false,
            })?;
        }
        record.proposes.as_ref().map_or(Ok(()), |parent| self.propose(subject, parent))
    }

    fn propose(&mut self, candidate: SubjectId, parent: &str) -> Result<()> {
        let link = ParentLink::new(self.id(parent)?, true);
        self.perform(Operation::Propose { candidate, parent: link }).map(drop)
    }

    /// Gives the record that the operation leaves.
    fn perform(&mut self, operation: Operation) -> Result<Option<SubjectId>> {
        let outcome = self.vocabulary.perform(&operation, Consent::Always, &Progress::default())?;
        Ok(outcome.plan().subject.as_ref().map(|subject| subject.id))
    }

    fn id(&self, term: &str) -> Result<SubjectId> {
        self.ids.get(term).copied().ok_or_else(|| faulty(term))
    }
}

impl Record {
    fn draft(&self, profile: &Profile) -> Subject {
        let language = &profile.language;
        let (term, qualifier) = text::split_qualifier(&self.term);
        let mut terms = vec![Term::preferred(term, language.clone()).with_qualifier(qualifier)];
        terms.extend(
            self.display.iter().map(|name| Term { display: true, ..Term::new(name, None) }),
        );
        terms.extend(self.variants.iter().map(|text| Term::new(text, language.clone())));
        terms.extend(self.titles.iter().cloned());
        let translated = |(tag, text): (&Language, _)| {
            Term::new(text, Some(tag.clone())).preferred_in_its_language()
        };
        terms.extend(self.translations.iter().map(translated));
        let sources = vec![Citation::new(CODE, "model-written")];
        let note = |text| Note {
            sources: sources.clone(),
            ..Note::new(NoteKind::Scope, text, language.clone())
        };
        let list =
            |value: &Option<String>| value.iter().map(|text| Attribute::new(text, true)).collect();
        Subject {
            record_type: self.record_type.clone(),
            terms,
            notes: self.note.iter().map(note).collect(),
            sources,
            biographies: self.biography.iter().cloned().collect(),
            nationalities: list(&self.nationality),
            roles: list(&self.role),
            place_types: list(&self.place_type),
            coordinates: self.coordinates.clone(),
            elements: self.elements.clone(),
            ..Subject::default()
        }
    }
}
