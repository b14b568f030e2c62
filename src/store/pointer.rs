//! The index from a value to the records that hold it: identifiers, citations, credits, assignees.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::sql::limit;
use super::{EntryFile, Store, Touched};
use crate::error::Result;
use crate::model::{ContributorCode, IdentifierKind, Subject, SubjectId, codes};

codes! {
    Pointer, "a kind of pointer" {
        Uri = "uri" "URI",
        Key = "key" "Key",
        Notation = "notation" "Notation",
        Row = "row" "Row",
        Source = "source" "Cited source",
        Contributor = "contributor" "Credited contributor",
        Assignee = "assignee" "Assignee",
        Problem = "problem" "Problem flag",
        Replacement = "replacement" "Replacement",
        MissingLink = "missing" "Link that was not found",
        Mapping = "mapping" "Link out",
        OutsideParent = "outside-parent" "Parent elsewhere",
        Value = "value" "Linked value",
    }
}

pub(super) fn pointers<'a>(
    subject: &'a Subject,
    implicit: &ContributorCode,
) -> BTreeSet<(Pointer, Cow<'a, str>)> {
    let mut all = BTreeSet::new();
    for identifier in &subject.identifiers {
        let kind = match identifier.kind {
            IdentifierKind::Uri => Pointer::Uri,
            IdentifierKind::Key => Pointer::Key,
            IdentifierKind::Notation | IdentifierKind::Classification => Pointer::Notation,
            IdentifierKind::Row => Pointer::Row,
        };
        all.insert((kind, identifier.value.as_str().into()));
    }
    all.extend(
        subject.citations().map(|citation| (Pointer::Source, citation.code.as_str().into())),
    );
    let credits = subject.credits().filter(|code| *code != implicit);
    all.extend(credits.map(|code| (Pointer::Contributor, code.as_str().into())));
    all.extend(
        subject.work.assigned_to.iter().map(|user| (Pointer::Assignee, user.as_str().into())),
    );
    all.extend(subject.work.problem.then(|| (Pointer::Problem, "".into())));
    let replacement = subject.replacement();
    all.extend(replacement.map(|id| (Pointer::Replacement, id.to_string().into())));
    let mapped = subject.mappings.iter().filter(|own| own.target.contains(':'));
    all.extend(mapped.map(|own| (Pointer::Mapping, own.target.as_str().into())));
    all.extend(
        subject.outside_parents.iter().map(|own| (Pointer::OutsideParent, own.uri.as_str().into())),
    );
    all.extend(subject.values().filter_map(|(_, _, link)| Some((Pointer::Value, link?.into()))));
    if subject.proposal.missing().next().is_some() {
        all.insert((Pointer::MissingLink, "".into()));
    }
    all
}

impl Store {
    /// The first records, by ID, that hold a value. Flags have the empty value. The contributor
    /// that the vocabulary was made with is not indexed; a [`super::Filter`] finds its records.
    pub fn holders(&self, kind: Pointer, value: &str, most: usize) -> Result<Vec<SubjectId>> {
        let sql = "SELECT subject FROM pointer WHERE kind = ? AND value = ? LIMIT ?";
        self.column(sql, (kind.code(), value, limit(most)))
    }

    /// The records that hold any value of a kind.
    pub fn all_holders(&self, kind: Pointer) -> Result<Vec<SubjectId>> {
        self.column("SELECT DISTINCT subject FROM pointer WHERE kind = ?", [kind.code()])
    }

    /// How many records cite a source, or credit a contributor.
    pub fn count_naming(&self, file: EntryFile, code: &str) -> Result<u64> {
        self.count("SELECT count(*) FROM pointer WHERE kind = ? AND value = ?", (file.code(), code))
    }

    /// All that a writer could have touched.
    pub fn everything(&self) -> Result<Touched> {
        let mut touched = Touched::default();
        touched.note_every_record();
        for (file, kind) in
            [(EntryFile::Source, Pointer::Source), (EntryFile::Contributor, Pointer::Contributor)]
        {
            let codes =
                self.column("SELECT DISTINCT value FROM pointer WHERE kind = ?", [kind.code()])?;
            touched.codes.insert(file, codes.into_iter().collect());
        }
        Ok(touched)
    }

    /// The contributor that the vocabulary was made with, who can never be removed or renamed.
    pub fn founding_contributor(&self) -> &ContributorCode {
        &self.implicit_contributor
    }
}
