//! Looking after the file itself: sharing it, backing it up and verifying it.

mod access;
mod backup;
mod claim;
mod disk;
mod header;
mod permissions;
mod rescue;
mod share;
mod side_files;
mod turn;
mod unborn;
mod upgrade;
mod verify;
mod whereabouts;

pub(super) use access::Access;
pub(super) use backup::copy_pages;
pub use disk::require_space;
pub use header::belongs_to_vocabulary;
pub(super) use header::{APPLICATION_ID, Pinned};
pub(super) use rescue::LOST_HISTORY;
pub use rescue::{Injury, Wreckage};
pub use share::Sharing;
pub use side_files::orphan_warning;
pub(super) use turn::{PATIENCE, Turn};
pub use unborn::Unborn;
pub(super) use upgrade::MIGRATIONS;
pub use verify::{Verdict, verify};
