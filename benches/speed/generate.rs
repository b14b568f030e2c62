//! Synthetic vocabularies of any size. The names are nonsense; the shape is what makes real ones
//! hard. The same arguments always give the same file.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::Path;

const SYLLABLES: &str = "ba bel bra ca cor da del do é el fa fen ga gor ha il ja ka kö la lin lu ma \
    mer mi mon na nor ña o pa pol qui ra ren ri ro sa sel sí ta ter to ul va ver vi wa ya za ży";
const PREFIXES: [&str; 5] = ["San ", "Lake ", "Mount ", "New ", "Río "];
const BASE: &str = "http://example.org/vocabulary/";
const SKOS: &str = "http://www.w3.org/2004/02/skos/core#";
const TYPE: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";

/// The first record. It is at the top, and has the most descendants.
pub const FIRST_ID: u64 = 1_000_100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Like TGN: six levels, skewed fan-out, many homographs, a second parent for one in fifty.
    Places,
    /// Like ULAN: nearly everything under one parent.
    Names,
}

pub struct Record {
    pub id: u64,
    pub term: String,
    pub parents: Vec<u64>,
    pub variants: Vec<String>,
    pub note: String,
}

/// SplitMix64.
struct Dice {
    state: u64,
    syllables: Vec<&'static str>,
}

impl Dice {
    fn fraction(&mut self) -> f64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.state;
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ bits >> 31) >> 11) as f64 / (1u64 << 53) as f64
    }

    fn below(&mut self, limit: usize) -> usize {
        (self.fraction() * limit as f64) as usize
    }

    fn word(&mut self) -> String {
        let mut letters = String::new();
        for _ in 0..2 + self.below(3) {
            let syllable = self.below(self.syllables.len());
            letters += self.syllables[syllable];
        }
        let mut rest = letters.chars();
        rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect()
    }

    fn record(&mut self, id: u64, shape: Shape, above: &Range<u64>) -> Record {
        let skew = if shape == Shape::Names { 12 } else { 3 };
        let wanted = if above.is_empty() { 0 } else { 1 + usize::from(self.fraction() < 0.02) };
        let size = (above.end - above.start) as f64;
        let mut parents: Vec<u64> =
            (0..wanted).map(|_| above.start + (size * self.fraction().powi(skew)) as u64).collect();
        parents.dedup();
        let term = match shape {
            Shape::Names => format!("{}, {}", self.word(), self.word()),
            Shape::Places => {
                format!("{}{}", PREFIXES.get(self.below(30)).unwrap_or(&""), self.word())
            }
        };
        let mut variants: Vec<String> =
            (0..[0, 0, 0, 1, 2][self.below(5)]).map(|_| self.word()).collect();
        variants.dedup();
        variants.retain(|variant| *variant != term);
        let words = if self.fraction() < 0.05 { 25 } else { 0 };
        let note = (0..words).map(|_| self.word()).collect::<Vec<_>>().join(" ");
        Record { id, term, parents, variants, note }
    }
}

/// Writes CSV or SKOS N-Triples, as the file's ending says. `first` is the first record's ID.
pub fn write(path: &Path, shape: Shape, count: u64, first: u64) -> io::Result<()> {
    let is_csv = path.extension().is_some_and(|ending| ending == "csv");
    let mut out = BufWriter::new(File::create(path)?);
    if is_csv {
        writeln!(out, "id,term,parent_id,other_parent_ids,altLabel,scope_note")?;
    }
    for_each(shape, count, first, &mut |record| {
        if is_csv { write_row(&mut out, record) } else { write_triples(&mut out, record) }
    })?;
    out.flush()
}

/// Visits the records in order of ID, which puts parents first.
pub fn for_each(
    shape: Shape,
    count: u64,
    first: u64,
    visit: &mut dyn FnMut(&Record) -> io::Result<()>,
) -> io::Result<()> {
    let mut levels = match shape {
        Shape::Names => vec![5],
        Shape::Places => vec![2, 7, count / 10_000 + 8, count / 500 + 9, count / 40 + 10],
    };
    levels.push(count - levels.iter().sum::<u64>());
    let mut dice = Dice { state: 1, syllables: SYLLABLES.split(' ').collect() };
    let mut above = first..first;
    for size in levels {
        let level = above.end..above.end + size;
        for id in level.clone() {
            visit(&dice.record(id, shape, &above))?;
        }
        above = level;
    }
    Ok(())
}

fn write_row(out: &mut impl Write, record: &Record) -> io::Result<()> {
    let Record { id, term, parents, variants, note } = record;
    let parent = |position: usize| parents.get(position).map(u64::to_string).unwrap_or_default();
    let quote = if term.contains(',') { "\"" } else { "" };
    writeln!(
        out,
        "{id},{quote}{term}{quote},{},{},{},{note}",
        parent(0),
        parent(1),
        variants.join("|")
    )
}

fn write_triples(out: &mut impl Write, record: &Record) -> io::Result<()> {
    let subject = format!("<{BASE}{}>", record.id);
    writeln!(out, "{subject} <{TYPE}> <{SKOS}Concept> .")?;
    writeln!(out, "{subject} <{SKOS}prefLabel> \"{}\"@en .", record.term)?;
    for variant in &record.variants {
        writeln!(out, "{subject} <{SKOS}altLabel> \"{variant}\"@en .")?;
    }
    for parent in &record.parents {
        writeln!(out, "{subject} <{SKOS}broader> <{BASE}{parent}> .")?;
    }
    if !record.note.is_empty() {
        writeln!(out, "{subject} <{SKOS}scopeNote> \"{}\"@en .", record.note)?;
    }
    Ok(())
}
