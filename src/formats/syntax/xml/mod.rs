//! XML for the formats that use it: read a piece at a time, within limits, and written indented.
//!
//! Elements go by their local names, because real files use prefixes that they never declare.
//! Nothing that a file names is ever opened: neither its DTD nor an external entity.

mod element;
mod entities;
mod read;
mod source;
mod write;

pub use element::{Element, Node};
pub use read::{Piece, XmlReader, root_name};
pub use write::XmlWriter;
