//! How a record is laid out in rows: columns for what queries need, JSON for the rest.

use std::collections::{BTreeMap, BTreeSet};

use rusqlite::Row;

use super::Store;
use super::pointer::pointers;
use super::sql::{json_column, limit, to_json};
use crate::error::Result;
use crate::model::{
    ContributorCode, Field, Kept, Language, ParentLink, RecordType, Subject, SubjectId, Term,
    TermLanguage, text,
};

/// The fields that have columns or tables of their own.
const IN_COLUMNS: [Field; 9] = [
    Field::Origin,
    Field::RecordType,
    Field::MergedStatus,
    Field::PublishedStatus,
    Field::ReviewStatus,
    Field::CandidateStatus,
    Field::TempParent,
    Field::Parents,
    Field::Terms,
];

/// Whether a write keeps the word indexes up to date, or leaves that for the end of a load.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Words {
    Now,
    Later,
}

impl Store {
    pub(super) fn read_subject(&self, id: SubjectId) -> Result<Option<Subject>> {
        let sql = "SELECT version, origin, record_type, merged_status, published_status,
                          review_status, candidate_status, temp_parent, details
                   FROM subject WHERE id = ?";
        let mut found = None;
        // The other reads happen while this statement is open, so all see one state of the file.
        self.scan(sql, [id], |row| {
            let mut subject = Subject {
                id,
                version: row.get(0)?,
                origin: row.get(1)?,
                record_type: RecordType(row.get(2)?),
                merged_status: row.get(3)?,
                published_status: row.get(4)?,
                review_status: row.get(5)?,
                candidate_status: row.get(6)?,
                temp_parent: row.get(7)?,
                parents: self.read_parents(id)?,
                terms: self.read_terms(id)?,
                ..json_column(row, 8)?.unwrap_or_default()
            };
            subject.notes.iter_mut().for_each(|note| self.credit(&mut note.contributors));
            found = Some(subject);
            Ok(false)
        })?;
        Ok(self.shown_record(found))
    }

    fn read_parents(&self, id: SubjectId) -> Result<Vec<ParentLink>> {
        let sql =
            "SELECT parent, position, details FROM parent_link WHERE child = ? ORDER BY position";
        self.rows(sql, [id], |row| {
            let details = json_column(row, 2)?.unwrap_or_default();
            Ok(ParentLink { id: row.get(0)?, preferred: row.get::<_, i64>(1)? == 0, ..details })
        })
    }

    fn read_terms(&self, id: SubjectId) -> Result<Vec<Term>> {
        let sql = "SELECT id, text, preferred, language, language_preferred, details
                   FROM term WHERE subject = ? ORDER BY position";
        self.rows(sql, [id], |row| self.term_in(row, json_column(row, 5)?.unwrap_or_default()))
    }

    pub(super) fn term_in(&self, row: &Row, details: Term) -> Result<Term> {
        let mut term =
            Term { id: row.get(0)?, text: row.get(1)?, preferred: row.get(2)?, ..details };
        if let (true, Some(tag)) = (term.languages.is_empty(), row.get(3)?) {
            term.languages.push(plain_language(Some(Language(tag)), row.get(4)?));
        }
        self.credit(&mut term.contributors);
        Ok(term)
    }

    fn credit(&self, contributors: &mut Vec<ContributorCode>) {
        if contributors.is_empty() {
            contributors.push(self.implicit_contributor.clone());
        }
    }

    fn is_implicit(&self, contributors: &[ContributorCode]) -> bool {
        contributors == std::slice::from_ref(&self.implicit_contributor)
    }

    /// Brings the rows from one state of a record to another, touching only what differs.
    pub(super) fn write_subject(
        &self,
        before: Option<&Subject>,
        after: Option<&Subject>,
        words: Words,
    ) -> Result<()> {
        let Some(id) = after.or(before).map(|subject| subject.id) else { return Ok(()) };
        let nothing = Subject::default();
        let (old, new) = (before.unwrap_or(&nothing), after.unwrap_or(&nothing));
        match after {
            Some(after) => self.write_subject_row(after, before.is_none())?,
            None => drop(self.execute("DELETE FROM subject WHERE id = ?", [id])?),
        }
        if old.terms != new.terms {
            self.write_terms(id, &old.terms, &new.terms, words)?;
        }
        if old.parents != new.parents
            || old.terms.first() != new.terms.first()
            || old.retired != new.retired
        {
            if before.is_some() {
                self.execute("DELETE FROM parent_link WHERE child = ?", [id])?;
            }
            self.write_parents(new)?;
        }
        self.write_pointers(id, old, new)?;
        self.write_text_words(id, &other_text(old), &other_text(new), words)
    }

    fn write_subject_row(&self, subject: &Subject, is_new: bool) -> Result<()> {
        let mut details = Subject::default();
        for field in Field::ALL.iter().filter(|field| !IN_COLUMNS.contains(field)) {
            field.copy(subject, &mut details);
        }
        for note in details.notes.iter_mut().filter(|note| self.is_implicit(&note.contributors)) {
            note.contributors.clear();
        }
        let sql = if is_new {
            "INSERT INTO subject VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11)"
        } else {
            "UPDATE subject SET version = ?2, origin = ?3, record_type = ?4, merged_status = ?5,
                 published_status = ?6, review_status = ?7, candidate_status = ?8,
                 temp_parent = ?9, retired = ?10, details = ?11 WHERE id = ?1"
        };
        let values = (
            subject.id,
            subject.version,
            subject.origin,
            subject.record_type.as_str(),
            subject.merged_status,
            subject.published_status,
            subject.review_status,
            subject.candidate_status,
            subject.temp_parent,
            subject.retired.is_some(),
            unless_empty(&details)?,
        );
        self.execute(sql, values).map(drop)
    }

    fn write_terms(&self, id: SubjectId, old: &[Term], new: &[Term], words: Words) -> Result<()> {
        let stays = |position: usize| old.get(position) == new.get(position);
        for (_, term) in old.iter().enumerate().filter(|(position, _)| !stays(*position)) {
            let unindex = "INSERT INTO term_words (term_words, rowid, folded)
                           SELECT 'delete', id, folded FROM term WHERE id = ?";
            self.execute(unindex, [term.id])?;
            self.execute("DELETE FROM term WHERE id = ?", [term.id])?;
        }
        for (position, term) in new.iter().enumerate().filter(|(position, _)| !stays(*position)) {
            let folded = text::fold(&term.text);
            let values = (
                term.id,
                id,
                limit(position),
                &term.text,
                term.preferred,
                term.tag().map(Language::as_str),
                term.languages.first().is_some_and(|language| language.preferred),
                &folded,
                unless_empty(&self.term_details(term))?,
            );
            self.execute("INSERT INTO term VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", values)?;
            if words == Words::Now {
                let sql = "INSERT INTO term_words (rowid, folded) VALUES (?, ?)";
                self.execute(sql, (term.id, &folded))?;
            }
        }
        Ok(())
    }

    /// What the columns don't hold.
    fn term_details(&self, term: &Term) -> Term {
        let is_plain = matches!(&term.languages[..], [only] if is_plain_language(only));
        let is_implicit = self.is_implicit(&term.contributors);
        Term {
            id: None,
            text: String::new(),
            preferred: false,
            languages: if is_plain { Vec::new() } else { term.languages.clone() },
            contributors: if is_implicit { Vec::new() } else { term.contributors.clone() },
            flag: term.flag.clone(),
            dates: term.dates.clone(),
            preferred_by: term.preferred_by.clone(),
            sources: term.sources.clone(),
            kept: term.kept.clone(),
            ..*term
        }
    }

    fn write_parents(&self, subject: &Subject) -> Result<()> {
        for (position, link) in subject.parents.iter().enumerate() {
            let details = ParentLink { id: SubjectId(0), preferred: false, ..link.clone() };
            let key = self.order.key(subject, link);
            let values = (subject.id, limit(position), link.id, key, unless_empty(&details)?);
            self.execute("INSERT INTO parent_link VALUES (?, ?, ?, ?, ?)", values)?;
        }
        Ok(())
    }

    fn write_pointers(&self, id: SubjectId, old: &Subject, new: &Subject) -> Result<()> {
        let of = |subject| -> BTreeSet<_> { pointers(subject, &self.implicit_contributor) };
        let (old, new) = (of(old), of(new));
        for (kind, value) in old.difference(&new) {
            let sql = "DELETE FROM pointer WHERE kind = ? AND value = ? AND subject = ?";
            self.execute(sql, (kind.code(), value.as_ref(), id))?;
        }
        for (kind, value) in new.difference(&old) {
            self.execute(
                "INSERT INTO pointer VALUES (?, ?, ?)",
                (kind.code(), value.as_ref(), id),
            )?;
        }
        Ok(())
    }

    fn write_text_words(&self, id: SubjectId, old: &str, new: &str, words: Words) -> Result<()> {
        if old == new {
            return Ok(());
        }
        if !old.is_empty() {
            let sql = "INSERT INTO text_words (text_words, rowid, folded) VALUES ('delete', ?, ?)";
            self.execute(sql, (id, text::fold(old)))?;
        }
        if !new.is_empty() {
            let sql = match words {
                Words::Now => "INSERT INTO text_words (rowid, folded) VALUES (?, ?)",
                Words::Later => "INSERT INTO temp.unindexed_text VALUES (?, ?)",
            };
            self.execute(sql, (id, text::fold(new)))?;
        }
        Ok(())
    }
}

fn plain_language(tag: Option<Language>, preferred: bool) -> TermLanguage {
    TermLanguage { tag, preferred, ..TermLanguage::default() }
}

fn is_plain_language(language: &TermLanguage) -> bool {
    let TermLanguage { tag, preferred: _, qualifier, term_type, part_of_speech, kept } = language;
    let is_bare = qualifier.is_empty() && part_of_speech.is_empty() && kept.is_empty();
    tag.is_some() && term_type.is_none() && is_bare
}

/// Told from the JSON, because comparing each field with its default slows a load.
fn unless_empty(details: &impl serde::Serialize) -> Result<Option<String>> {
    const EMPTY: [&str; 2] = ["{}", r#"{"id":0,"preferred":false}"#];
    Ok(Some(to_json(details)?).filter(|json| !EMPTY.contains(&json.as_str())))
}

/// What search looks through when no term matches. The index can only forget the very words that
/// it was given, so changing this needs a migration that rebuilds `text_words`.
pub(super) fn other_text(subject: &Subject) -> String {
    use crate::model::IdentifierKind::{Row, Uri};
    let notes = subject.notes.iter().map(|note| note.text.as_str());
    let lives = subject.biographies.iter().map(|biography| biography.text.as_str());
    let elements = subject.elements.values().flatten().map(String::as_str);
    let mappings = subject.mappings.iter().map(|mapping| mapping.target.as_str());
    let identifiers = subject.identifiers.iter().filter(|own| !matches!(own.kind, Uri | Row));
    let parts = notes.chain(lives).chain(elements).chain(mappings.filter(|to| !to.contains("://")));
    let tagged: BTreeMap<String, Vec<String>> = subject.kept.get(Kept::REC);
    let parts = parts.chain(identifiers.map(|own| own.value.as_str()));
    parts.chain(tagged.values().flatten().map(String::as_str)).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn details_that_say_nothing_are_not_stored() {
        assert_eq!(unless_empty(&Subject::default()).unwrap(), None);
        assert_eq!(unless_empty(&Term::default()).unwrap(), None);
        assert_eq!(unless_empty(&ParentLink::default()).unwrap(), None);
        assert!(
            unless_empty(&ParentLink { order: Some(0), ..Default::default() }).unwrap().is_some()
        );
    }
}
