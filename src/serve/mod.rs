//! `broader serve`: a read-only front end for other people's tools and browsers.
//!
//! `listener` speaks HTTP and keeps the limits, `readers` lends each request a connection to the
//! file, and `routes` answers it. Nothing here reads a record except through `published`.

mod exchange;
mod listener;
mod pages;
mod property;
mod published;
mod readers;
mod reconcile;
mod routes;
mod skosmos;

pub use self::exchange::PublicUrl;
pub use self::listener::Server;
