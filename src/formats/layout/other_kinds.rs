//! Files of a kind that can be named, and that doesn't load.

use std::sync::LazyLock;

use serde::Deserialize;

use super::Pattern;
use crate::error::{Error, Result};
use crate::formats::Input;

/// How much of a file its kind is told from.
const START: usize = 4096;

static KINDS: LazyLock<Kinds> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../assets/other-kinds.toml")).unwrap_or_default()
});

#[derive(Default, Deserialize)]
struct Kinds {
    kind: Vec<Kind>,
}

#[derive(Deserialize)]
struct Kind {
    name: String,
    pattern: Pattern,
    advice: String,
}

pub fn refuse_other_kind(input: &Input) -> Result<()> {
    let start = &input.head[..input.head.floor_char_boundary(START)];
    KINDS.kind.iter().find(|kind| kind.pattern.is_match(start)).map_or(Ok(()), |kind| {
        let cause = format!("it is {}, which does not load", kind.name);
        Err(Error::input(input.place(None), cause, &kind.advice))
    })
}
