//! A record's fields as lines of text, and what differs between two states of it.

use serde::{Deserialize, Serialize};

use super::{
    Attribute, Biography, Citation, Dates, Field, Historic, Note, Profile, Subject, SubjectId,
    Term, uri,
};

pub type LinkName<'a> = dyn Fn(SubjectId) -> String + 'a;

/// One field's change, as the lines that went and the lines that came.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Difference {
    pub field: Field,
    pub before: Vec<String>,
    pub after: Vec<String>,
}

impl Difference {
    pub fn between(before: &Subject, after: &Subject) -> Vec<Self> {
        Self::by_lines(before, after, Field::lines)
    }

    /// For people: with names where [`Difference::between`] has codes and numbers.
    pub fn in_words(
        before: &Subject,
        after: &Subject,
        profile: &Profile,
        name: &LinkName,
    ) -> Vec<Self> {
        Self::by_lines(before, after, |field, subject| field.lines_in_words(subject, profile, name))
    }

    fn by_lines(
        before: &Subject,
        after: &Subject,
        lines: impl Fn(Field, &Subject) -> Vec<String>,
    ) -> Vec<Self> {
        let differences = Field::changed(before, after).into_iter().map(|field| {
            let (old, new) = (lines(field, before), lines(field, after));
            let (gone, come) = (without(&old, &new), without(&new, &old));
            let only_reordered = gone.is_empty() && come.is_empty() && old != new;
            let (before, after) = if only_reordered { (old, new) } else { (gone, come) };
            Self { field, before, after }
        });
        differences.filter(|difference| difference.before != difference.after).collect()
    }
}

fn without(lines: &[String], others: &[String]) -> Vec<String> {
    lines.iter().filter(|line| !others.contains(line)).cloned().collect()
}

impl Field {
    /// The field's value for people, one line for each entry.
    pub fn lines(self, subject: &Subject) -> Vec<String> {
        self.lines_naming_links(subject, &|id| id.to_string())
    }

    /// `name` gives what a linked record is called.
    pub fn lines_in_words(
        self,
        subject: &Subject,
        profile: &Profile,
        name: &LinkName,
    ) -> Vec<String> {
        match self {
            Self::RecordType if !subject.record_type.is_empty() => {
                vec![profile.record_type_in_full(&subject.record_type)]
            }
            Self::Related => each(&subject.related, |link| {
                let text =
                    format!("{} {}", profile.relationship_name(&link.relationship), name(link.id));
                detailed(&text, [period(link.historical, &link.dates)])
            }),
            Self::Elements => (subject.elements.iter())
                .flat_map(|(key, values)| {
                    let name = profile.element(key).map_or(key.as_str(), |element| &element.name);
                    each(values, |value| format!("{name}: {value}"))
                })
                .collect(),
            _ => self.lines_naming_links(subject, name),
        }
    }

    fn lines_naming_links(self, subject: &Subject, name: &LinkName) -> Vec<String> {
        let coded = |code: &str, name: &str| vec![format!("{code} {name}")];
        let Subject { merged_status: merged, published_status: published, .. } = subject;
        let mut lines = match self {
            Self::Origin => vec![subject.origin.name().to_owned()],
            Self::RecordType => vec![subject.record_type.to_string()],
            Self::MergedStatus => coded(merged.code(), merged.name()),
            Self::PublishedStatus => coded(published.code(), published.name()),
            Self::ReviewStatus => vec![subject.review_status.in_full()],
            Self::CandidateStatus => {
                coded(subject.candidate_status.code(), subject.candidate_status.name())
            }
            Self::TempParent => vec![when(subject.temp_parent, "candidate hierarchy")],
            Self::Signature => each(&subject.signature, |signature| {
                format!("{}, {}", signature.user, signature.time.local())
            }),
            Self::Retired => each(&subject.retired, |retired| match retired.replaced_by {
                Some(id) => format!("retired, replaced by {}", name(id)),
                None => "retired".to_owned(),
            }),
            Self::Parents => each(&subject.parents, |link| {
                let link_type = link.link_type.map(|kind| kind.code().to_owned());
                let order = link.order.map(|order| format!("place {order}"));
                let details = [
                    when(link.preferred, "preferred"),
                    link_type.unwrap_or_default(),
                    period(link.historical, &link.dates),
                    order.unwrap_or_default(),
                ];
                detailed(&name(link.id), details)
            }),
            Self::OutsideParents => each(&subject.outside_parents, |parent| parent.uri.clone()),
            Self::Terms => each(&subject.terms, term_line),
            Self::Notes => each(&subject.notes, note_line),
            Self::Related => each(&subject.related, |link| {
                let details = [link.relationship.to_string(), period(link.historical, &link.dates)];
                detailed(&name(link.id), details)
            }),
            Self::Contributors => each(&subject.contributors, ToString::to_string),
            Self::Sources => each(&subject.sources, citation_line),
            Self::Identifiers => each(&subject.identifiers, |identifier| {
                let text = format!("{} {}", identifier.kind.name(), identifier.value);
                detailed(&text, [when(identifier.out_of_date, "out of date")])
            }),
            Self::Mappings => {
                each(&subject.mappings, |link| format!("{} {}", link.kind.name(), link.target))
            }
            Self::Biographies => each(&subject.biographies, biography_line),
            Self::Nationalities => each(&subject.nationalities, attribute_line),
            Self::Roles => each(&subject.roles, attribute_line),
            Self::Events => each(&subject.events, attribute_line),
            Self::PlaceTypes => each(&subject.place_types, attribute_line),
            Self::Coordinates => vec![subject.coordinates.to_string()],
            Self::Elements => (subject.elements.iter())
                .flat_map(|(key, values)| each(values, |value| format!("{key}: {value}")))
                .collect(),
            Self::Work => vec![
                when(subject.work.problem, "problem"),
                each(&subject.work.assigned_to, |user| format!("assigned to {user}")).concat(),
                labelled("project", &subject.work.special_project),
            ],
            Self::Proposal => proposal_lines(subject),
            Self::Kept => (subject.kept.0.iter())
                .flat_map(|(family, value)| kept_lines(family, value))
                .chain(kept_by_entries(subject))
                .collect(),
        };
        lines.retain(|line| !line.is_empty());
        lines
    }
}

/// A line for each value or list, led by the keys that it is kept under.
fn kept_lines(keys: &str, value: &serde_json::Value) -> Vec<String> {
    let plain =
        |value: &serde_json::Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    match value {
        serde_json::Value::Object(parts) => parts
            .iter()
            .flat_map(|(key, part)| kept_lines(&format!("{keys} {key}"), part))
            .collect(),
        serde_json::Value::Array(items) if items.is_empty() => vec![format!("{keys}: nothing")],
        serde_json::Value::Array(items) => {
            vec![format!("{keys}: {}", each(items, plain).join("; "))]
        }
        _ => vec![format!("{keys}: {}", plain(value))],
    }
}

/// The plain text that terms, notes, links and biographies keep, each led by its holder.
fn kept_by_entries(subject: &Subject) -> Vec<String> {
    let terms = subject.terms.iter().flat_map(|term| {
        let languages = term.languages.iter().map(|language| &language.kept);
        languages.chain([&term.kept]).map(|kept| (term.text.clone(), kept))
    });
    let notes = subject.notes.iter().map(|note| (note.kind.name().to_owned(), &note.kept));
    let parents = subject.parents.iter().map(|link| (format!("parent {}", link.id), &link.kept));
    let related = subject.related.iter().map(|link| (format!("related {}", link.id), &link.kept));
    let lives = subject.biographies.iter().map(|life| (life.text.clone(), &life.kept));
    let parts =
        terms.chain(notes).chain(parents).chain(related).chain(lives).flat_map(|(name, kept)| {
            each(kept.0.values().filter_map(|value| value.as_str()), |text| {
                format!("{name}: {text}")
            })
        });
    parts.collect()
}

fn proposal_lines(subject: &Subject) -> Vec<String> {
    let proposal = &subject.proposal;
    [
        each(&proposal.parents, |link| format!("proposed parent {}", link.id)),
        each(&proposal.related, |link| format!("proposed as related to {}", link.id)),
        each(&proposal.duplicate_of, |id| format!("duplicate of {id}")),
        each(&proposal.missing_parents, |(parent, _)| format!("parent {parent} was not found")),
        each(&proposal.missing_related, |(other, _)| format!("related {other} was not found")),
        each(&proposal.missing_replacement, |other| {
            format!("{other} can't be the replacement yet")
        }),
        each(&proposal.looping_parents, |id| format!("parent {id} would make a loop")),
    ]
    .concat()
}

fn term_line(term: &Term) -> String {
    let languages = each(&term.languages, |language| {
        let parts = [
            each(&language.tag, ToString::to_string).concat(),
            when(language.preferred && !term.preferred, "preferred"),
            each(&language.term_type, |kind| kind.code().to_owned()).concat(),
            language.part_of_speech.clone(),
            when(language.qualifier != term.qualifier(None), &format!("({})", language.qualifier)),
        ];
        joined(parts, " ")
    });
    let details = [
        when(term.preferred, "preferred"),
        joined(languages, ", "),
        when(term.display, "display name"),
        when(term.lc_heading, "LC heading"),
        when(term.hidden, "hidden"),
        each(&term.vernacular, |flag| flag.name().to_lowercase()).concat(),
        each(&term.title_type, |kind| kind.code().to_owned()).concat(),
        term.flag.clone(),
        period(term.historical, &term.dates),
        each(&term.contributors, ToString::to_string).join(", "),
        each(&term.sources, citation_line).join("; "),
    ];
    detailed(&term.qualified(None), details)
}

fn note_line(note: &Note) -> String {
    let details = [
        each(&note.language, ToString::to_string).concat(),
        each(&note.contributors, ToString::to_string).join(", "),
        each(&note.sources, citation_line).join("; "),
    ];
    detailed(&format!("{}: {}", note.kind.name(), note.text), details)
}

fn citation_line(citation: &Citation) -> String {
    joined([citation.to_string(), when(citation.pre_coordinated, "(pre-coordinated)")], " ")
}

fn biography_line(biography: &Biography) -> String {
    let event = |word: &str, year: Option<i64>, place: &str| {
        labelled(word, &joined([each(&year, ToString::to_string).concat(), place.to_owned()], " "))
    };
    let details = [
        when(biography.preferred, "preferred"),
        event("born", biography.birth_year, &biography.birth_place),
        uri::shortened(&biography.birth_place_uri).into_owned(),
        event("died", biography.death_year, &biography.death_place),
        uri::shortened(&biography.death_place_uri).into_owned(),
        biography.sex.clone(),
        each(&biography.contributor, ToString::to_string).concat(),
    ];
    detailed(&biography.text, details)
}

fn attribute_line(attribute: &Attribute) -> String {
    let details = [
        when(attribute.preferred, "preferred"),
        period(attribute.historical, &attribute.dates),
        attribute.place.clone(),
        when(attribute.code.contains(':'), &uri::shortened(&attribute.code)),
        uri::shortened(&attribute.place_uri).into_owned(),
    ];
    detailed(&attribute.text, details)
}

fn period(historical: Option<Historic>, dates: &Dates) -> String {
    let flag = historical.filter(|flag| *flag != Historic::NotApplicable);
    joined([each(&flag, |flag| flag.name().to_lowercase()).concat(), dates.to_string()], ", ")
}

fn detailed(text: &str, details: impl IntoIterator<Item = String>) -> String {
    match joined(details, "; ").as_str() {
        "" => text.to_owned(),
        details => format!("{text} [{details}]"),
    }
}

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(separator)
}

fn each<T>(items: impl IntoIterator<Item = T>, line: impl Fn(T) -> String) -> Vec<String> {
    items.into_iter().map(line).collect()
}

fn when(holds: bool, text: &str) -> String {
    if holds { text.to_owned() } else { String::new() }
}

fn labelled(label: &str, value: &str) -> String {
    when(!value.is_empty(), &format!("{label} {value}"))
}
