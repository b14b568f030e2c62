//! Reads tagged text as entries: what each tag means, and the values under it.

use std::collections::HashMap;

use super::line::{self, QUALIFIER, TERM};
use super::tagged_lines::{Block, Style};
use crate::error::{Error, Result};
use crate::formats::Input;
use crate::formats::entries::entry::{Entries, Entry};
use crate::formats::entries::map::ColumnMap;
use crate::formats::entries::{ColumnPreview, Meaning, Part};
use crate::model::Profile;

/// Beyond this many different tags, the file is something else with colons in it.
const TAG_LIMIT: usize = 500;

static OTHER_PARENTS: Meaning = Meaning { part: Part::OtherParents, language: None };

pub struct Tagged<'a> {
    input: &'a Input<'a>,
    style: Style,
    /// In the order that they first appear.
    tags: Vec<ColumnPreview>,
    places: HashMap<String, usize>,
    has_headings: bool,
}

/// The tags of a file, for a preview. An outline has none.
pub fn tags(input: &Input, map: &ColumnMap, profile: &Profile) -> Result<Vec<ColumnPreview>> {
    let Some(style) = Style::of(&line::head(input)) else { return Ok(Vec::new()) };
    Ok(Tagged::new(input, style, map, profile)?.tags)
}

impl<'a> Tagged<'a> {
    pub fn new(
        input: &'a Input<'a>,
        style: Style,
        map: &ColumnMap,
        profile: &Profile,
    ) -> Result<Self> {
        let mut tagged = Self {
            input,
            style,
            tags: Vec::new(),
            places: HashMap::new(),
            has_headings: style != Style::Blocks,
        };
        style.for_each(input, &mut |block| tagged.learn(block, profile))?;
        let names: Vec<String> = tagged.tags.iter().map(|tag| tag.heading.clone()).collect();
        for (tag, rule) in tagged.tags.iter_mut().zip(map.apply(&names, false)) {
            if let Some((meaning, _)) = rule {
                tag.meaning = meaning;
            }
        }
        Ok(tagged)
    }

    fn learn(&mut self, block: &Block, profile: &Profile) -> Result<()> {
        for (tag, values) in &block.fields {
            if !self.places.contains_key(tag) {
                self.places.insert(tag.clone(), self.tags.len());
                self.tags.push(ColumnPreview::new(
                    tag,
                    values.iter().map(String::as_str),
                    meaning(tag, profile),
                ));
            }
        }
        if self.tags.len() <= TAG_LIMIT {
            return Ok(());
        }
        let cause = format!("there are more than {TAG_LIMIT} different tags");
        Err(Error::input(
            self.input.place(Some(block.line)),
            cause,
            "Check that it is the right file.",
        ))
    }

    pub fn refuse_if_nameless(&self) -> Result<()> {
        if self.has_headings || self.tags.iter().any(|tag| tag.meaning.part == Part::Term) {
            return Ok(());
        }
        let tags: Vec<&str> = self.tags.iter().map(|tag| tag.heading.as_str()).take(30).collect();
        let cause = format!("no tag is known as the term's. The tags are {}", tags.join(", "));
        let hint = "Say what they mean, as in --map te=term,ot=BT,bf=UF.";
        Err(Error::input(self.input.place(Some(1)), cause, hint))
    }

    fn entry(&self, block: &Block) -> Entry<'_> {
        let mut entry = Entry { line: block.line, ..Entry::default() };
        if let Some(heading) = &block.heading {
            line::add_name(&mut entry, &TERM, &crate::model::text::restored(heading));
        }
        // The latest term under NT1, under NT2 and so on.
        let mut trail: Vec<String> = Vec::new();
        for (tag, lines) in &block.fields {
            let generation = generation(tag);
            let Some(tag) = self.places.get(tag).and_then(|place| self.tags.get(*place)) else {
                continue;
            };
            // Under NT each further line is another term; under SN it is more of the note.
            let values =
                if tag.meaning.part.is_list() { lines.clone() } else { vec![lines.join(" ")] };
            for value in values
                .iter()
                .map(|value| crate::model::text::restored(value.trim()))
                .filter(|value| !value.is_empty())
            {
                match tag.meaning.part {
                    Part::Skip => {}
                    Part::Narrower => {
                        trail.truncate(generation - 1);
                        match trail.last() {
                            Some(parent) => {
                                entry.descendants.push((parent.clone(), value.to_string()))
                            }
                            None => entry.values.push((&tag.meaning, value.to_string().into())),
                        }
                        trail.push(value.into_owned());
                    }
                    Part::Term if entry.first(Part::Term).is_none() => {
                        line::add_name(&mut entry, &tag.meaning, &value)
                    }
                    _ => entry.values.push((&tag.meaning, value.into_owned().into())),
                }
            }
        }
        entry
    }
}

impl Entries for Tagged<'_> {
    fn meanings(&self) -> Vec<&Meaning> {
        let tagged = self.tags.iter().map(|tag| &tag.meaning);
        // BT lists all of a record's parents.
        let all_parents =
            tagged.clone().any(|meaning| meaning.part == Part::Parent).then_some(&OTHER_PARENTS);
        let own = self.has_headings.then_some(&TERM).into_iter().chain([&QUALIFIER]);
        own.chain(tagged).chain(all_parents).collect()
    }

    fn for_each(&self, visit: &mut dyn FnMut(&Entry) -> Result<()>) -> Result<()> {
        self.style.for_each(self.input, &mut |block| visit(&self.entry(block)))
    }
}

/// 2 for `NT2`, which names a grandchild.
fn generation(tag: &str) -> usize {
    tag.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().unwrap_or(1).max(1)
}

/// `BT2` is a grandparent, which the parent's own entry gives as well.
fn meaning(tag: &str, profile: &Profile) -> Meaning {
    match Meaning::guess(tag, profile) {
        _ if tag.eq_ignore_ascii_case("non-descriptor") => TERM.clone(),
        Some((meaning, _)) if meaning.part == Part::Parent && generation(tag) > 1 => {
            Meaning::kept(tag)
        }
        Some((meaning, rank)) if is_believed(&meaning.part, rank) => meaning,
        _ => Meaning::kept(tag),
    }
}

/// `status` and `type` may mean anything, and nothing in tagged text is by position.
fn is_believed(part: &Part, rank: usize) -> bool {
    match part {
        Part::RecordType | Part::ReviewStatus => rank == 0,
        Part::Version => false,
        _ => !part.gives_position(),
    }
}
