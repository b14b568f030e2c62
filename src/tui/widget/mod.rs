//! The pieces that views are drawn from.

mod canvas;
pub mod layout;
mod list;
mod page;
mod pager;
pub mod plan;
pub mod record;
mod text_field;
pub mod words;

pub use canvas::Canvas;
pub use list::List;
pub use page::Page;
pub use pager::Pager;
pub use text_field::{TextField, Typed};
