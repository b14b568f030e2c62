//! Tests of the write path through the library. `tests/it/rules` has those that go through commands.

pub mod office;
mod property;
