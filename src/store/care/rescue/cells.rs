//! A b-tree page and the rows on it, as <https://sqlite.org/fileformat2.html> lays them out. Nothing
//! on the page is trusted.

use rusqlite::types::Value;

use super::pages::{PageNumber, number_at};

/// Stands in a text for a stretch that was overwritten with zeros.
pub const GAP: &str = "[…]";

/// The first page starts with the file's header.
const FILE_HEADER: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Keyed {
    ByRowId,
    /// An index, or a table `WITHOUT ROWID`. Its inner pages hold rows too.
    ByColumns,
}

pub struct Node<'a> {
    pub keyed: Keyed,
    pub cells: Vec<Cell<'a>>,
    /// The child after the last cell's. A leaf has none.
    pub last_child: Option<PageNumber>,
    /// Whether every byte of the page is accounted for, so that no cell can be missing.
    pub is_whole: bool,
}

pub struct Cell<'a> {
    pub child: Option<PageNumber>,
    pub row_id: Option<i64>,
    /// The length of the row, of which `start` is on this page.
    pub length: usize,
    pub start: &'a [u8],
    pub overflow: Option<PageNumber>,
    size: usize,
}

impl<'a> Node<'a> {
    pub fn read(page: &'a [u8], number: PageNumber) -> Option<Self> {
        let at = if number == 1 { FILE_HEADER } else { 0 };
        let (keyed, is_leaf) = match page[at] {
            2 => (Keyed::ByColumns, false),
            5 => (Keyed::ByRowId, false),
            10 => (Keyed::ByColumns, true),
            13 => (Keyed::ByRowId, true),
            _ => return None,
        };
        let short =
            |at: usize| Some(usize::from(u16::from_be_bytes(*page.get(at..)?.first_chunk()?)));
        let (count, pointers) = (short(at + 3)?, at + if is_leaf { 8 } else { 12 });
        let places = (0..count).map_while(|cell| short(pointers + 2 * cell));
        let places = places.filter(|place| *place >= pointers);
        let cells: Vec<_> =
            places.filter_map(|place| Cell::read(page, place, keyed, is_leaf)).collect();
        let onward = |block: &usize| short(*block).filter(|next| next > block);
        let blocks = std::iter::successors(short(at + 1).filter(|first| *first > 0), onward);
        let free =
            blocks.filter_map(|block| short(block + 2)).sum::<usize>() + usize::from(page[at + 7]);
        let content = short(at + 5).filter(|start| *start > 0).unwrap_or(1 << 16);
        let used: usize = cells.iter().map(|cell| cell.size.max(4)).sum();
        let is_whole = cells.len() == count && content + used + free == page.len();
        Some(Self {
            keyed,
            cells,
            last_child: number_at(page, at + 8).filter(|_| !is_leaf),
            is_whole,
        })
    }
}

impl<'a> Cell<'a> {
    pub fn read(page: &'a [u8], place: usize, keyed: Keyed, is_leaf: bool) -> Option<Self> {
        let mut rest = page.get(place..)?;
        let child = if is_leaf { None } else { Some(number_at(rest.split_off(..4)?, 0)?) };
        let has_row = is_leaf || keyed == Keyed::ByColumns;
        let length = if has_row { u32::try_from(varint(&mut rest)?).ok()? as usize } else { 0 };
        let row_id = if keyed == Keyed::ByRowId { Some(varint(&mut rest)?) } else { None };
        let start = rest.split_off(..on_page(length, page.len(), keyed))?;
        let overflow =
            if start.len() < length { Some(number_at(rest.split_off(..4)?, 0)?) } else { None };
        Some(Self { child, row_id, length, start, overflow, size: page.len() - place - rest.len() })
    }
}

/// How much of a row SQLite keeps on its page.
fn on_page(length: usize, page: usize, keyed: Keyed) -> usize {
    let share = |parts: usize| (page - 12) * parts / 255 - 23;
    let (least, most) = (share(32), if keyed == Keyed::ByRowId { page - 35 } else { share(64) });
    match length <= most {
        true => length,
        false => {
            Some(least + (length - least) % (page - 4)).filter(|it| *it <= most).unwrap_or(least)
        }
    }
}

fn varint(bytes: &mut &[u8]) -> Option<i64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = *bytes.split_off_first()?;
        value = value << 7 | i64::from(byte & 0x7f);
        if byte < 0x80 {
            return Some(value);
        }
    }
    Some(value << 8 | i64::from(*bytes.split_off_first()?))
}

/// A row's values, and whether a text among them is torn. `None` unless they fill it exactly.
pub fn values(row: &[u8]) -> Option<(Vec<Value>, bool)> {
    let mut types = row;
    let header = usize::try_from(varint(&mut types)?).ok()?;
    let mut types = row.get(row.len() - types.len()..header)?;
    let (mut body, mut values, mut is_torn) = (&row[header..], Vec::new(), false);
    while !types.is_empty() {
        values.push(match usize::try_from(varint(&mut types)?).ok()? {
            0 => Value::Null,
            code @ 1..=6 => {
                let bytes = body.split_off(..[1, 2, 3, 4, 6, 8][code - 1])?;
                let sign = if bytes[0] < 0x80 { 0 } else { -1 };
                Value::Integer(bytes.iter().fold(sign, |value, byte| value << 8 | i64::from(*byte)))
            }
            code @ (8 | 9) => Value::Integer(i64::from(code == 9)),
            // No column of a vocabulary holds a fraction.
            7 | 10 | 11 => return None,
            code if code % 2 == 0 => Value::Blob(body.split_off(..(code - 12) / 2)?.to_vec()),
            code => {
                let bytes = body.split_off(..(code - 13) / 2)?;
                let sound = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
                is_torn |= sound.is_none();
                Value::Text(sound.map_or_else(|| torn_text(bytes), str::to_owned))
            }
        });
    }
    (body.is_empty() && !values.is_empty()).then_some((values, is_torn))
}

fn torn_text(bytes: &[u8]) -> String {
    let runs = bytes.chunk_by(|a, b| (*a == 0) == (*b == 0));
    runs.map(|run| if run[0] == 0 { GAP.into() } else { String::from_utf8_lossy(run) }).collect()
}
