//! Looking after the file itself: sharing it, backing it up and verifying it.

mod access;
mod backup;
mod claim;
mod disk;
mod header;
mod permissions;
mod share;
mod side_files;
mod turn;
mod unborn;
mod upgrade;
mod verify;

pub(super) use access::Access;
pub use disk::require_space;
pub use header::is_vocabulary;
pub(super) use header::{APPLICATION_ID, Pinned};
pub use share::Sharing;
pub(super) use turn::{PATIENCE, Turn};
pub use unborn::Unborn;
pub(super) use upgrade::MIGRATIONS;
pub use verify::verify;
