//! The rows of an Excel workbook, with each cell as the spreadsheet shows it.

use std::fmt::Display;
use std::io::{Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::{Parsed, Row};
use crate::error::{Error, Result};
use crate::formats::Input;

const COLUMN_LIMIT: u32 = 16_384;
const ROW_LIMIT: u32 = 1_048_576;

fn open(input: &Input) -> Result<Xlsx<Cursor<Vec<u8>>>> {
    let mut packed = Vec::new();
    input.bytes()?.read_to_end(&mut packed).map_err(|error| input.failure(&error))?;
    Xlsx::new(Cursor::new(packed)).map_err(|error| unreadable(input, &error))
}

pub fn unreadable(input: &Input, cause: &dyn Display) -> Error {
    let cause = format!("it can't be read as an Excel workbook ({cause})");
    Error::input(input.place(None), cause, "Open it in a spreadsheet and save it as XLSX or CSV.")
}

/// The worksheets in order, hidden ones last.
pub fn sheet_names(input: &Input) -> Result<Vec<String>> {
    let mut sheets = open(input)?.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
    Ok(sheets.into_iter().map(|sheet| sheet.name).collect())
}

/// `indents` gives two spaces for each step that a cell is indented by its format.
pub fn read(input: &Input, name: &str, indents: bool, visit: &mut Parsed) -> Result<()> {
    let failed = |error| unreadable(input, &error);
    let mut workbook = open(input)?;
    let mut cells = workbook.worksheet_cells_reader(name).map_err(failed)?;
    let mut row = Row { line: 1, cells: Vec::new() };
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(failed)? {
        let (index, column) = cell.get_position();
        let line = u64::from(index) + 1;
        let style = cells.styles().get(style);
        let format = style.and_then(|style| style.number_format.as_ref());
        let text = shown(cell.get_value(), format.map_or("", |format| &format.format_code));
        if text.is_empty() {
            continue;
        }
        if column >= COLUMN_LIMIT || index >= ROW_LIMIT || line < row.line {
            return Err(unreadable(input, &format!("a cell of row {line} is out of place")));
        }
        while row.line < line {
            if !visit(&mut row)? {
                return Ok(());
            }
            row.line += 1;
            row.cells.clear();
        }
        let column = column as usize;
        row.cells.resize(row.cells.len().max(column + 1), String::new());
        let indent = style.and_then(|style| style.alignment.as_ref()?.indent).filter(|_| indents);
        row.cells[column] = "  ".repeat(indent.map_or(0, usize::from)) + &text;
    }
    visit(&mut row).map(drop)
}

fn shown(value: &DataRef, format: &str) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::SharedString(text) => with_plain_line_ends(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            with_plain_line_ends(text)
        }
        DataRef::Int(number) => padded(*number as f64, format),
        DataRef::Float(number) => padded(*number, format),
        DataRef::Bool(yes) => yes.to_string().to_uppercase(),
        DataRef::DateTime(moment) => date(moment),
        DataRef::Error(error) => error.to_string(),
    }
}

fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// A notation such as `01.10` may be stored as 1.1 with the format `00.00`. No digit is cut off.
fn padded(number: f64, format: &str) -> String {
    let (whole, fraction) = format.split_once('.').unwrap_or((format, ""));
    let only_zeros = !whole.is_empty() && whole.chars().chain(fraction.chars()).all(|c| c == '0');
    let text = format!(
        "{number:0width$.places$}",
        width = format.len().min(40),
        places = fraction.len().min(20)
    );
    if only_zeros && text.parse() == Ok(number) { text } else { number.to_string() }
}

fn date(moment: &ExcelDateTime) -> String {
    if !moment.is_datetime() {
        return moment.as_f64().to_string();
    }
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    match (hour, minute, second) {
        (0, 0, 0) => format!("{year:04}-{month:02}-{day:02}"),
        _ => format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"),
    }
}
