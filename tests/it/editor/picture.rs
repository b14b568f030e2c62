//! Keeps `docs/editor.svg` a true picture. `BROADER_REDRAW=1 cargo test picture` draws it again.

use std::fmt::Write;

use super::{Editor, sample};
use crate::terminal::Terminal;

const PICTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/editor.svg");
const COLUMNS: u16 = 120;
const ROWS: u16 = 34;
const CELL_WIDTH: usize = 9;
const CELL_HEIGHT: usize = 18;
const PAPER: &str = "#1b1e26";
const INK: &str = "#d8dce6";
const COLOURS: [&str; 8] =
    [PAPER, "#f07178", "#9ece6a", "#e0af68", "#7aa2f7", "#c8a0f0", "#66cfd8", INK];

#[test]
fn the_picture_shows_the_editor_as_it_is() {
    let desk = sample("aat");
    let id = desk.find("stained glass (visual works)");
    let mut editor = Terminal::run(&desk.command(&[]), COLUMNS, ROWS);
    editor.wait_for("Hierarchy").enter("/blown glass").enter("/rose windows").enter("/linocuts");
    editor.enter("/stained glass visual").shows_record(&id).settle();
    let picture = editor.inspect(svg);
    if std::env::var_os("BROADER_REDRAW").is_some() {
        std::fs::write(PICTURE, &picture).unwrap();
    }
    let is_true = std::fs::read_to_string(PICTURE).unwrap() == picture;
    assert!(is_true, "run `BROADER_REDRAW=1 cargo test picture`. It is now:\n{}", editor.screen());
}

fn svg(screen: &vt100::Screen) -> String {
    let (width, height) = ((COLUMNS as usize + 2) * CELL_WIDTH, (ROWS as usize + 1) * CELL_HEIGHT);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" font-size=\"15\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" xml:space=\"preserve\">\n\
         <title>The editor, with a sample vocabulary</title>\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"8\" fill=\"{PAPER}\"/>\n"
    );
    for row in 0..ROWS {
        let cells: Vec<_> = (0..COLUMNS).map(|column| screen.cell(row, column).unwrap()).collect();
        let mut column = 1;
        for run in cells.chunk_by(|a, b| (look(a), is_word(a)) == (look(b), is_word(b))) {
            draw(&mut svg, run, column * CELL_WIDTH, row as usize * CELL_HEIGHT + CELL_HEIGHT / 2);
            column += run.len();
        }
    }
    svg + "</svg>\n"
}

fn is_word(cell: &vt100::Cell) -> bool {
    !cell.contents().trim().is_empty()
}

/// The colour, the attributes of text in it, and whether it is reversed or underlined.
fn look(cell: &vt100::Cell) -> (&'static str, String, bool, bool) {
    let colour = match cell.fgcolor() {
        vt100::Color::Idx(index) => COLOURS[usize::from(index % 8)],
        _ if cell.dim() => "#838a9c",
        _ => INK,
    };
    let bold = if cell.bold() { " font-weight=\"bold\"" } else { "" };
    let italic = if cell.italic() { " font-style=\"italic\"" } else { "" };
    (colour, format!("{bold}{italic}"), cell.inverse(), cell.underline())
}

/// Each word is placed and sized by itself, so that any font keeps to the grid.
fn draw(svg: &mut String, run: &[&vt100::Cell], x: usize, y: usize) {
    let ((colour, attributes, is_reversed, is_underlined), width) =
        (look(run[0]), run.len() * CELL_WIDTH);
    let bar = |y, height| {
        format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{colour}\" shape-rendering=\"crispEdges\"/>\n"
        )
    };
    svg.extend(is_reversed.then(|| bar(y, CELL_HEIGHT)));
    svg.extend(is_underlined.then(|| bar(y + CELL_HEIGHT - 2, 1)));
    if is_word(run[0]) {
        let text: String = run.iter().map(|cell| cell.contents()).collect();
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        let (fill, y) = (if is_reversed { PAPER } else { colour }, y + 14);
        writeln!(svg, "<text x=\"{x}\" y=\"{y}\" textLength=\"{width}\" fill=\"{fill}\"{attributes}>{text}</text>").unwrap();
    }
}
