//! The pieces that views are drawn from.

mod canvas;
pub mod layout;
mod list;
mod pager;
pub mod record;
mod text_field;

pub use canvas::Canvas;
pub use list::List;
pub use pager::Pager;
pub use text_field::{TextField, Typed};
