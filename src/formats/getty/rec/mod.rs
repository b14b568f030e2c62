//! REC, the AAT's old record format, and the bibliography that its records cite.

mod bibliography;
mod block;
mod element;
mod history;
mod links;
mod losses;
mod read;
mod record;
mod sources;
mod write;

use self::block::Blocks;
use self::element::Element;
use crate::formats::syntax::table::Lines;
use crate::formats::{Family, Format, Input};

pub const FAMILY: Family = Family {
    formats: &[Format::Rec],
    recognise: |input| is_rec(input).then_some(Format::Rec),
    suggest_profile: |_| Some("aat"),
    reader: |options| Ok(Box::new(read::RecReader::new(options)?)),
    write: write::write,
};

/// How many records a file is told from.
const SAMPLE: usize = 20;

fn is_rec(input: &Input) -> bool {
    bibliography::sheet(input).is_some() || !input.is_workbook && is_tagged(input)
}

fn is_tagged(input: &Input) -> bool {
    let is_named_so = input.file_name().ends_with(".rec");
    let mut blocks = Blocks::new(input, Lines::of_head(input));
    for _ in 0..SAMPLE {
        let block = match blocks.next() {
            Ok(Some(block)) => block,
            // So that the reader says what is wrong with it.
            Err(_) => return is_named_so || blocks.has_met_an_element_of_rec(),
            Ok(None) => break,
        };
        let known = block.elements().count();
        if bibliography::is_entry(&block) || known > 0 && is_named_so {
            return true;
        }
        if known > 1 && block.elements().any(|(element, _)| Element::is_telling(element)) {
            return true;
        }
    }
    false
}
