//! The files of a load once they are read: what is in the scratch file, and what is in memory.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::hierarchy::Hierarchy;
use super::nodes::{Node, Nodes};
use crate::formats::syntax::scratch::{Offset, Spill};
use crate::formats::{Carried, Incoming, Warnings};
use crate::model::{Contributor, Profile, Relationship, Source, SubjectId, TermId};
use crate::store::KeptEntry;

/// What one call of `Sink::record` brought.
#[derive(Serialize, Deserialize)]
pub struct Fragment<I = Incoming>(pub Heading, pub I);

/// The record's fragment before this one, its file's name, what the file and the fragment speak
/// for, and the nodes of its parents, its related records and its replacement, in that order.
#[derive(Serialize, Deserialize)]
pub struct Heading(pub Option<Offset>, pub Offset, pub [usize; 2], pub Vec<Node>);

#[derive(Serialize, Deserialize)]
pub enum Listed {
    Source(Box<Source>),
    Contributor(Contributor),
    Kept(KeptEntry),
}

/// A relationship, filed under the record that it points to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Backlink {
    pub to: Node,
    pub from: Node,
    pub link: Offset,
}

/// The files of a load, read.
pub struct Staged {
    pub profile: Profile,
    pub spill: Spill,
    pub nodes: Nodes,
    /// The last fragments of records that turned out to be part of another.
    pub joined: HashMap<Node, Vec<Offset>>,
    pub hierarchy: Hierarchy,
    pub backlinks: Vec<Backlink>,
    pub carried: Vec<Vec<Carried>>,
    pub listed: Vec<Offset>,
    /// Terms that are linked to, and fit several records.
    pub ambiguous: HashSet<Node>,
    /// The records that the files ask to have removed.
    pub removals: HashSet<Node>,
    /// Whether the profile's base URI is one that a file proposed.
    pub has_new_base: bool,
    /// The relationship types that the files add to the profile.
    pub learnt: Vec<Relationship>,
    /// Numbers that the files use for other things than records.
    pub reserved: Vec<SubjectId>,
    pub last_term_id: TermId,
    pub has_uncredited: bool,
    /// Whether any row comes from a sheet that a vocabulary of ours exported.
    pub has_versions: bool,
    pub warnings: Warnings,
}
