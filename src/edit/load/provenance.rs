//! Whose file it is, which decides what its numbers mean and what its changes are measured from.

use super::Admission;
use super::finder::Finder;
use super::stage::{Record, Staged};
use crate::error::{Error, Result};
use crate::formats::Extent;
use crate::model::{
    DEFAULT_URI, OperationId, Origin, Reference, RowVersion, Stamp, Subject, VocabularyId, codes,
    text,
};
use crate::progress::Progress;
use crate::store::{Stamper, Store};

/// So many rows, spread over the file, are enough to tell whose it is.
const ROWS_COMPARED: usize = 2_000;

codes! {
    /// What the user says of a file's IDs, where the load can't tell or tells wrongly.
    Ids, "a choice of IDs" {
        Ours = "ours" "This vocabulary's",
        Theirs = "theirs" "Another vocabulary's",
    }
}

codes! {
    Kinship, "a kinship" {
        Ours = "this-vocabulary" "This vocabulary",
        Copy = "copy" "A copy of this vocabulary that has gone its own way",
        Another = "another-vocabulary" "Another vocabulary",
        /// Nothing says that this program wrote the file.
        Unknown = "unknown" "Unknown",
    }
}

impl Kinship {
    pub fn sentence(self) -> Option<&'static str> {
        match self {
            Self::Ours => {
                Some("Its IDs are this vocabulary's, so only what was changed in it counts.")
            }
            Self::Copy => Some(
                "It is from a copy of this vocabulary, so only what the copy has changed counts.",
            ),
            Self::Another => {
                Some("It is from another vocabulary, so its IDs are not taken for ours.")
            }
            Self::Unknown => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Provenance {
    pub kinship: Kinship,
    /// The vocabulary that the file's stamp names.
    pub source: Option<VocabularyId>,
    /// The last operation that the file's history shares with ours.
    pub shared: Option<OperationId>,
    /// In a sheet each row has a history of its own, and a row without one was typed in.
    pub is_by_row: bool,
    pub extent: Extent,
}

impl Provenance {
    pub fn unstamped(kinship: Kinship) -> Self {
        Self { kinship, source: None, shared: None, is_by_row: false, extent: Extent::Part }
    }

    /// The state that every record of the file started from, if there is one.
    pub fn state(&self) -> Option<OperationId> {
        self.shared.filter(|_| !self.is_by_row)
    }
}

/// What the files have said of themselves so far.
pub struct Claims {
    told: Option<Ids>,
    stamped: Option<Provenance>,
    /// Whether a file is an export of format 1, which has no stamp.
    has_old_file: bool,
    has_old_rows: bool,
}

impl Claims {
    pub fn new(told: Option<Ids>) -> Self {
        Self { told, stamped: None, has_old_file: false, has_old_rows: false }
    }

    pub fn note_file(
        &mut self,
        stamp: Option<&Stamp>,
        extent: Extent,
        ours: Option<&mut Stamper>,
    ) -> Result<()> {
        self.has_old_file |= stamp.is_none();
        let Some(stamp) = stamp else { return Ok(()) };
        let is_first = self.stamped.is_none();
        let (known, shared) = self.note_stamp(stamp, ours)?;
        // Of several files, the oldest sets the state that their changes are measured from.
        known.shared = if is_first { shared } else { known.shared.min(shared) };
        known.extent = extent;
        Ok(())
    }

    /// Gives the newest of the row's versions that is in our history.
    pub fn note_row(
        &mut self,
        version: &RowVersion,
        ours: Option<&mut Stamper>,
    ) -> Result<Option<OperationId>> {
        let Some(stamp) = &version.stamp else {
            self.has_old_rows = true;
            return Ok((self.told == Some(Ids::Ours)).then_some(version.operation));
        };
        let is_disowned = self.told == Some(Ids::Theirs);
        let (known, shared) = self.note_stamp(stamp, ours)?;
        (known.shared, known.is_by_row) = (known.shared.max(shared), true);
        Ok(shared.filter(|_| !is_disowned))
    }

    fn note_stamp(
        &mut self,
        stamp: &Stamp,
        ours: Option<&mut Stamper>,
    ) -> Result<(&mut Provenance, Option<OperationId>)> {
        let (kinship, shared) = match ours.filter(|ours| ours.identity == stamp.vocabulary) {
            None => (Kinship::Another, None),
            Some(ours) => match ours.last_shared(stamp)? {
                Some(shared) if shared == stamp.newest() => (Kinship::Ours, Some(shared)),
                shared => (Kinship::Copy, shared),
            },
        };
        let known = self.stamped.get_or_insert_with(|| Provenance {
            source: Some(stamp.vocabulary.clone()),
            ..Provenance::unstamped(kinship)
        });
        if known.source.as_ref() != Some(&stamp.vocabulary) {
            let cause =
                "These are exports of two different vocabularies, whose IDs would be mixed up";
            return Err(Error::usage(cause, "Load them one at a time."));
        }
        known.kinship = known.kinship.max(kinship);
        Ok((known, shared))
    }

    /// By the stamps and the user's word alone.
    pub fn provenance(&self) -> Provenance {
        let stamped = self.stamped.clone().unwrap_or(Provenance::unstamped(Kinship::Unknown));
        match self.told {
            Some(Ids::Theirs) => Provenance { kinship: Kinship::Another, shared: None, ..stamped },
            Some(Ids::Ours) if stamped.shared.is_none() => {
                Provenance { is_by_row: self.has_old_rows, ..Provenance::unstamped(Kinship::Ours) }
            }
            _ => stamped,
        }
    }

    pub fn is_settled(&self) -> bool {
        self.told.is_some() || self.stamped.is_some()
    }
}

/// How many rows agree with what this history held under their numbers, and how many don't.
#[derive(Clone, Copy, Default)]
struct Tally {
    agree: usize,
    differ: usize,
}

impl Tally {
    fn add(&mut self, agrees: bool) {
        *if agrees { &mut self.agree } else { &mut self.differ } += 1;
    }

    fn sentence(self) -> String {
        let rows = text::counted(self.agree + self.differ, "row");
        format!(
            "Of {rows} with an ID that is in use here, {} had that record's wording",
            self.agree
        )
    }
}

const TAKEN_FOR_OURS: &str = ", so the file is taken for an export of this vocabulary. If it isn't, \
    undo the load and add --ids theirs";
const TAKEN_FOR_THEIRS: &str = ", so the file is taken for another vocabulary's. If it is this one's, \
    undo the load and add --ids ours";
const UPDATED_ANYWAY: &str = ". Those that a load brought are updated all the same. If these are \
    other records, undo the load and add --ids theirs";

/// What the rows say of a file that has no stamp.
pub struct Guess {
    pub kinship: Kinship,

    /// What to tell the user, if the guess could be wrong.
    pub doubt: Option<String>,
}

/// A file is ours when most of its rows agree with what this history held under their numbers.
///
/// Numbers that came with a load are a source's own, and its next file has them too. So unless
/// the file looks like an export, only the numbers that were given out here count.
pub fn guess(store: &Store, staged: &Staged, progress: &Progress) -> Result<Guess> {
    let finder = Finder::new(store, Provenance::unstamped(Kinship::Ours), Admission::Direct)?;
    let (mut all, mut given_here) = (Tally::default(), Tally::default());
    let (claims, mut records) = (&staged.claims, staged.records());
    let mut is_export = claims.has_old_file || claims.has_old_rows;
    let every = staged.nodes.len() / ROWS_COMPARED + 1;
    for node in staged.nodes.records().step_by(every) {
        progress.advance(0)?;
        let record = records.without_backlinks(node)?;
        let Some(key) = record.keys.first().filter(|key| finder.is_weak(key)) else { continue };
        is_export |= matches!(key, Reference::Uri(uri) if uri.starts_with(DEFAULT_URI));
        let Some(held) = finder.under_number(key)? else { continue };
        if record.subject.terms.is_empty()
            || held.is_root()
            || held.temp_parent
            || record.keys.contains(&Reference::Own(held.id))
        {
            continue;
        }
        let agrees = finder.agrees(held.id, &record)? || resembles(&held, &record, staged, store);
        all.add(agrees);
        if held.origin != Origin::Loaded {
            given_here.add(agrees);
        }
    }
    let guess = |kinship, tally: Tally, is_doubtful: bool, consequence: &str| Guess {
        kinship,
        doubt: is_doubtful.then(|| format!("{}{consequence}", tally.sentence())),
    };
    let ours = |tally: Tally| guess(Kinship::Ours, tally, tally.differ > 0, TAKEN_FOR_OURS);
    // People correct terms in a sheet, and two of its rows may well be one of each.
    let is_kin = all.agree > all.differ || claims.has_old_rows && all.agree == all.differ;
    Ok(match is_export {
        true if all.differ > 0 && !is_kin => guess(Kinship::Another, all, true, TAKEN_FOR_THEIRS),
        true if claims.has_old_rows && all.agree > 0 => ours(all),
        _ if given_here.agree > given_here.differ => ours(given_here),
        _ => {
            let replaced = all.differ - given_here.differ;
            guess(Kinship::Unknown, all, replaced > 1 && replaced > all.agree, UPDATED_ANYWAY)
        }
    })
}

/// Signs that a row is about this record although its term has been changed.
fn resembles(held: &Subject, record: &Record, staged: &Staged, store: &Store) -> bool {
    let own = &record.subject;
    let shares_text =
        own.terms.iter().any(|term| held.terms.iter().any(|old| old.text == term.text))
            || own.notes.iter().any(|note| held.notes.iter().any(|old| old.text == note.text));
    let first = |subject: &Subject| {
        subject.terms.first().map(|term| text::fold(&term.text)).unwrap_or_default()
    };
    let (old, new) = (first(held), first(own));
    let is_respelt = strsim::normalized_damerau_levenshtein(&old, &new) >= 0.75
        || old.len() > 3 && new.split(' ').any(|word| word == old);
    // The head of a section names a parent that the file doesn't hold, and so can't have made up.
    let is_head_of_section = record.parents.first().is_some_and(|link| {
        let parent = held.parent_key().filter(|parent| *parent != store.root());
        !staged.nodes.is_record(link.node)
            && parent.is_some()
            && link.named == parent.map(Reference::Id)
    });
    shares_text || is_respelt || is_head_of_section
}
