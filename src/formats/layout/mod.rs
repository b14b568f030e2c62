//! How another program lays out its sheets or text, as data: `assets/layouts`, and the user's own.

mod other_kinds;
mod pattern;
mod saved;

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

pub use self::other_kinds::refuse_other_kind;
pub use self::pattern::Pattern;
use super::syntax::table::Row;
use super::{Format, Input, Sink, WarningKind};
use crate::model::text::squeeze;

macro_rules! built_in {
    ($($code:literal),+) => {
        [$(($code, include_str!(concat!("../../../assets/layouts/", $code, ".toml")))),+]
    };
}

/// Of two that fit a file, the earlier is taken.
const BUILT_IN: [(&str, &str); 15] = built_in![
    "vocexcel",
    "opentheso",
    "xls2rdf",
    "bioportal",
    "gcmd",
    "atom-authority",
    "darwin-core",
    "geonames",
    "iconclass",
    "annif",
    "tematres",
    "obo",
    "lightroom",
    "multites",
    "zthes"
];

static PARSED: LazyLock<Vec<Arc<Layout>>> = LazyLock::new(|| {
    let parsed = |(code, text): &(&str, &str)| {
        Some(Arc::new(Layout { code: (*code).to_owned(), ..toml::from_str(text).ok()? }))
    };
    BUILT_IN.iter().filter_map(parsed).collect()
});

/// `docs/formats/layouts.md` explains each field.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Layout {
    /// What `--layout` calls it: the name of its file.
    #[serde(skip)]
    pub code: String,
    pub name: String,
    headings: Vec<String>,
    pattern: Option<Pattern>,
    pub format: Option<Format>,
    pub profile: Option<String>,
    pub map: Vec<String>,
    pub names: Vec<String>,
    pub keeps_others: bool,
    pub delimiter: Option<char>,
    pub separator: Option<String>,
    pub skip: Option<Pattern>,
    pub starts_after: Option<Pattern>,
    pub entry: Option<Pattern>,
    pub variant: Option<Pattern>,
    pub xml: Option<XmlEntries>,
    rewrite: Vec<Rewrite>,
}

/// XML in which each entry is an element, and each element inside it a tag.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct XmlEntries {
    pub entry: String,
    /// In an element that holds a link: the parts that give its tag, and name its target.
    pub link_tag: String,
    pub link_id: String,
    pub link_term: String,
    /// The tags whose value is the target's term, and not its ID.
    pub by_term: Vec<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Rewrite {
    #[serde(rename = "in")]
    headings: String,
    find: Pattern,
    put: String,
}

/// What is saved of a user's choices.
#[derive(Serialize)]
struct Choices<'a> {
    name: &'a str,
    headings: &'a [String],
    map: &'a [String],
}

impl Layout {
    pub fn is_headed_by(&self, row: &Row) -> bool {
        let has = |wanted: &String| row.filled().any(|(_, cell)| is_among(cell, wanted));
        !self.headings.is_empty() && self.headings.iter().all(has)
    }

    pub fn rewrites(&self) -> bool {
        !self.rewrite.is_empty()
    }

    pub fn rewritten<'a>(&self, heading: &str, value: &'a str) -> Cow<'a, str> {
        let own =
            self.rewrite.iter().filter(|rule| rule.headings.split('|').any(|own| own == heading));
        own.fold(value.into(), |value, rule| {
            rule.find.replace_all(&value, &rule.put).into_owned().into()
        })
    }

    pub fn announce(&self, input: &Input, sink: &mut dyn Sink) {
        let message =
            format!("It is read in the layout of {}. --layout none turns that off", self.name);
        sink.warn(WarningKind::Assumed, input.place(None), message);
    }
}

/// `wanted` has its alternatives between bars. One that ends in `*` is only the start of a heading.
fn is_among(heading: &str, wanted: &str) -> bool {
    let own = squeeze(heading);
    heading == wanted
        || wanted.split('|').any(|wanted| match wanted.ends_with('*') {
            true => own.starts_with(&squeeze(wanted)),
            false => own == squeeze(wanted),
        })
}

/// The layouts that a load may find its files in.
#[derive(Clone, Debug)]
pub struct Layouts {
    all: Vec<Arc<Layout>>,
    /// The user has named the only one, so it needn't be recognised.
    is_chosen: bool,
}

impl Default for Layouts {
    fn default() -> Self {
        Self { all: PARSED.clone(), is_chosen: false }
    }
}

impl Layouts {
    pub fn iter(&self) -> impl Iterator<Item = &Arc<Layout>> {
        self.all.iter()
    }

    /// The one that needs no headings to be told by.
    pub fn of_start(&self, input: &Input) -> Option<&Arc<Layout>> {
        let fits = |pattern: &Pattern| !input.is_workbook && pattern.is_match(&input.head);
        self.iter().find(|layout| self.is_chosen || layout.pattern.as_ref().is_some_and(fits))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::entries::map::ColumnMap;
    use crate::model::Profile;

    #[test]
    fn every_built_in_layout_is_sound() {
        for (code, text) in BUILT_IN {
            let layout: Layout = toml::from_str(text).unwrap();
            let profile = layout.profile.as_deref().unwrap_or(Profile::USUAL);
            assert!(
                ColumnMap::parse(&layout.map, &Profile::built_in(profile).unwrap()).is_ok(),
                "{code}"
            );
            assert!(layout.pattern.is_some() || !layout.headings.is_empty(), "{code}");
        }
    }
}
