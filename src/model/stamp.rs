//! What an export says of where it came from.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Mark, OperationId, SubjectId, VocabularyId};

/// A vocabulary, and some of the operations that led to the exported state.
///
/// As text it is `57-5f0c19aa-9b1e04d7-41-c2a7730e`: the newest operation, the vocabulary, that
/// operation's mark, and then each earlier operation with its mark.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Stamp {
    pub vocabulary: VocabularyId,
    /// Newest first, and never empty.
    pub history: Vec<(OperationId, Mark)>,
}

impl Stamp {
    pub fn newest(&self) -> OperationId {
        self.history.first().map(|(operation, _)| *operation).unwrap_or_default()
    }
}

impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, (operation, mark)) in self.history.iter().enumerate() {
            match position {
                0 => write!(f, "{operation}-{}-{mark}", self.vocabulary)?,
                _ => write!(f, "-{operation}-{mark}")?,
            }
        }
        Ok(())
    }
}

impl FromStr for Stamp {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut parts: Vec<&str> = text.split('-').collect();
        let is_hex = |part: &&str| !part.is_empty() && part.bytes().all(|c| c.is_ascii_hexdigit());
        if parts.len() < 3 || parts.len().is_multiple_of(2) || !parts.iter().all(is_hex) {
            return Err(format!("\"{text:.40}\" is not the stamp of an export"));
        }
        let vocabulary = parts.remove(1).into();
        let history = parts.chunks(2).map(|pair| Ok((pair[0].parse()?, pair[1].into())));
        Ok(Self { vocabulary, history: history.collect::<Result<_, String>>()? })
    }
}

impl From<Stamp> for String {
    fn from(stamp: Stamp) -> Self {
        stamp.to_string()
    }
}

impl TryFrom<String> for Stamp {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

/// The `version` cell of an exported row: `op`, the stamp of the record's own history, and `+` before
/// each ID that was merged into it. Sheets of format 1 have only the operation, as in `op57`.
#[derive(Clone, Debug, PartialEq)]
pub struct RowVersion {
    /// The last operation that had changed the record.
    pub operation: OperationId,
    pub stamp: Option<Stamp>,
    pub former_ids: Vec<SubjectId>,
}

/// Keeps our versions apart from a `version` column of someone else's.
const ROW_PREFIX: &str = "op";

impl RowVersion {
    pub fn read(cell: &str) -> Option<Self> {
        let cell = cell.to_ascii_lowercase();
        let mut parts = cell.strip_prefix(ROW_PREFIX)?.split('+');
        let first = parts.next()?;
        let stamp: Option<Stamp> = first.parse().ok();
        Some(Self {
            operation: stamp.as_ref().map(Stamp::newest).or_else(|| first.parse().ok())?,
            stamp,
            former_ids: parts.map(|id| id.parse().ok()).collect::<Option<_>>()?,
        })
    }

    pub fn write(stamp: &Stamp, former_ids: &[SubjectId]) -> String {
        let merged = former_ids.iter().map(|id| format!("+{id}"));
        [format!("{ROW_PREFIX}{stamp}")].into_iter().chain(merged).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_version_cell_reads_as_it_was_written() {
        let history =
            vec![(OperationId(57), "9b1e04d7".into()), (OperationId(4), "00a7730e".into())];
        let stamp = Stamp { vocabulary: "5f0c19aa".into(), history };
        let cell = RowVersion::write(&stamp, &[SubjectId(9)]);
        assert_eq!(cell, "op57-5f0c19aa-9b1e04d7-4-00a7730e+9");
        let expected = RowVersion {
            operation: OperationId(57),
            stamp: Some(stamp),
            former_ids: vec![SubjectId(9)],
        };
        assert_eq!(RowVersion::read(&cell.to_uppercase()), Some(expected));
        assert_eq!(
            RowVersion::read("op57").map(|old| (old.operation.0, old.stamp)),
            Some((57, None))
        );
        for other in ["57", "open", "op57-5f0c19aa", "op-1-2", "op57+x", "op"] {
            assert_eq!(RowVersion::read(other), None, "{other}");
        }
    }
}
