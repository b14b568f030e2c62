//! What `&name;` stands for: XML's own names, those of HTML, which DTDs such as EAD's declare in files
//! that we never open, and a file's own entities.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

/// How many times over entities may name one another.
const NESTING_LIMIT: usize = 8;

/// How many bytes one use of an entity may read from the declarations.
const EXPANSION_LIMIT: usize = 64 * 1024;

/// How many more than the file's own length all its uses of entities may read together.
const EXPANSION_ALLOWANCE: u64 = 8 << 20;

#[derive(Default)]
pub struct Entities {
    declared: HashMap<String, String>,
    /// The entities that stand for a file that is no XML, such as a picture.
    pub files: HashMap<String, String>,
    has_doctype: bool,
    spent: u64,
    /// Entities whose text is in another file. They stay in the text as they were typed.
    pub unresolved: BTreeSet<String>,
}

impl Entities {
    /// Takes in the entities that a DOCTYPE spells out.
    pub fn declare(&mut self, doctype: &str) {
        self.has_doctype = true;
        self.files.extend(doctype.split("<!ENTITY").skip(1).filter_map(unparsed_entity));
        for (name, text) in doctype.split("<!ENTITY").skip(1).filter_map(internal_entity) {
            self.declared.entry(name.to_owned()).or_insert_with(|| text.to_owned());
        }
    }

    /// Appends what `&name;` stands for, `position` bytes into the file.
    pub fn resolve(&mut self, name: &str, position: u64, out: &mut String) -> Result<(), String> {
        let mut left = EXPANSION_LIMIT;
        self.push_entity(name, 0, &mut left, out)?;
        self.spent += (EXPANSION_LIMIT - left) as u64;
        if self.spent > EXPANSION_ALLOWANCE + position { Err(too_far(name)) } else { Ok(()) }
    }

    /// The value of an attribute, with line breaks as spaces.
    pub fn attribute(&mut self, raw: &str, position: u64) -> Result<String, String> {
        let raw = raw.replace("\r\n", " ").replace(['\r', '\n', '\t'], " ");
        let mut value = String::new();
        expand(&raw, &mut value, |name, out| self.resolve(name, position, out))?;
        Ok(value)
    }

    fn push_entity(
        &mut self,
        name: &str,
        depth: usize,
        left: &mut usize,
        out: &mut String,
    ) -> Result<(), String> {
        if let Some(text) = self.declared.get(name).cloned() {
            let rest = left.checked_sub(text.len() + 1).filter(|_| depth < NESTING_LIMIT);
            *left = rest.ok_or_else(|| too_far(name))?;
            return expand(&text, out, |name, out| self.push_entity(name, depth + 1, left, out));
        }
        match characters(name) {
            Some(text) => out.push_str(&text),
            None if self.has_doctype && !name.starts_with('#') => {
                out.push_str(&format!("&{name};"));
                self.unresolved.insert(name.to_owned());
            }
            None => return Err(format!("&{name:.40}; stands for no character")),
        }
        Ok(())
    }
}

fn too_far(name: &str) -> String {
    format!("the entity &{name:.40}; expands too far")
}

fn internal_entity(declaration: &str) -> Option<(&str, &str)> {
    let (name, rest) = declaration.trim_start().split_once(char::is_whitespace)?;
    let rest = rest.trim_start();
    let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    Some((name, rest[1..].split_once(quote)?.0))
}

fn unparsed_entity(declaration: &str) -> Option<(String, String)> {
    let (name, rest) = declaration.split_once("NDATA")?.0.trim().split_once(char::is_whitespace)?;
    let quote = rest.chars().next_back().filter(|c| matches!(c, '"' | '\''))?;
    Some((name.to_owned(), rest.rsplit(quote).nth(1)?.to_owned()))
}

fn expand(
    mut text: &str,
    out: &mut String,
    mut resolve: impl FnMut(&str, &mut String) -> Result<(), String>,
) -> Result<(), String> {
    while let Some((before, after)) = text.split_once('&') {
        out.push_str(before);
        let (name, rest) = after.split_once(';').ok_or(BARE_AMPERSAND)?;
        resolve(name, out)?;
        text = rest;
    }
    out.push_str(text);
    Ok(())
}

pub const BARE_AMPERSAND: &str = "an & stands alone, where XML needs &amp;";

fn characters(name: &str) -> Option<Cow<'static, str>> {
    if let Some(number) = name.strip_prefix('#') {
        let code = match number.strip_prefix(['x', 'X']) {
            Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16),
            None => number.parse(),
        };
        return char::from_u32(code.ok()?).filter(|c| *c != '\0').map(|c| c.to_string().into());
    }
    quick_xml::escape::resolve_html5_entity(name).map(Cow::from)
}
