//! Standard output and standard error. All that is printed passes through here, so that a control
//! character in the data is shown and never obeyed.

use std::cell::{Cell, RefCell};
use std::fmt::Write as _;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use indicatif::ProgressBar;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::model::text;

pub struct Console {
    out: RefCell<BufWriter<Stdout>>,
    is_terminal: bool,
    is_closed: Cell<bool>,
    /// Hidden, except while long work is watched on a terminal.
    pub bar: ProgressBar,
}

impl Console {
    pub fn new() -> Self {
        Self {
            out: RefCell::new(BufWriter::with_capacity(64 * 1024, io::stdout())),
            is_terminal: io::stdout().is_terminal(),
            is_closed: Cell::new(false),
            bar: ProgressBar::hidden(),
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Whether whoever read the output has stopped, as `head` does.
    pub fn is_closed(&self) -> bool {
        self.is_closed.get()
    }

    /// The width to wrap prose to. Output that goes to a file or a program is not wrapped.
    pub fn width(&self) -> Option<usize> {
        let size = rustix::termios::tcgetwinsize(io::stdout()).ok()?;
        (size.ws_col >= 40).then_some(size.ws_col.into())
    }

    /// One line of a result.
    pub fn line(&self, line: impl AsRef<str>) -> Result<()> {
        self.put(&format!("{}\n", text::visible(line.as_ref()).trim_end()))
    }

    /// As [`Console::line`], in bold on a terminal.
    pub fn heading(&self, line: impl AsRef<str>) -> Result<()> {
        let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_none_or(|name| name == "dumb");
        if is_plain || !self.is_terminal {
            return self.line(line);
        }
        self.put(&format!("\x1b[1m{}\x1b[0m\n", text::visible(line.as_ref())))
    }

    /// One line on standard error.
    pub fn note(&self, line: impl AsRef<str>) {
        // A failure to write the result is met again at the end; a lost note changes nothing.
        let _ = self.flush();
        let line = format!("{}\n", text::visible(line.as_ref()));
        let _ = self.bar.suspend(|| io::stderr().write_all(line.as_bytes()));
    }

    pub fn warn(&self, line: impl AsRef<str>) {
        self.note(format!("warning: {}", line.as_ref()));
    }

    pub fn json(&self, value: &impl Serialize) -> Result<()> {
        self.put(&escaped(serde_json::to_string_pretty(value))?)?;
        self.put("\n")
    }

    /// Prints a JSON array an item at a time, for results too long to hold.
    pub fn json_array(&self) -> JsonArray<'_> {
        JsonArray { console: self, is_begun: false }
    }

    /// Text of the program's own, or JSON from [`compact_json`].
    pub fn put(&self, text: &str) -> Result<()> {
        self.write(text.as_bytes()).map_err(output_failure)
    }

    /// For a whole file. It goes out as it is, unless it goes to a terminal.
    pub fn file(&self) -> FileOutput<'_> {
        FileOutput { console: self, line: Vec::new() }
    }

    pub fn flush(&self) -> Result<()> {
        self.noting_closure(self.out.borrow_mut().flush()).map_err(output_failure)
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let mut out = self.out.borrow_mut();
        self.noting_closure(if self.is_terminal {
            self.bar.suspend(|| out.write_all(bytes).and_then(|()| out.flush()))
        } else {
            out.write_all(bytes)
        })
    }

    fn noting_closure(&self, result: io::Result<()>) -> io::Result<()> {
        if result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            self.is_closed.set(true);
        }
        result
    }
}

fn output_failure(error: io::Error) -> Error {
    Error::io("standard output".as_ref(), &error)
}

pub fn compact_json(value: &impl Serialize) -> Result<String> {
    escaped(serde_json::to_string(value))
}

/// JSON escapes only the ASCII control characters, and terminals obey others too.
fn escaped(json: serde_json::Result<String>) -> Result<String> {
    let json = json.map_err(io::Error::from)?;
    let is_raw = |c: char| c != '\n' && text::is_control(c);
    if !json.contains(is_raw) {
        return Ok(json);
    }
    Ok(json.chars().fold(String::new(), |mut safe, c| {
        let _ =
            if is_raw(c) { write!(safe, "\\u{:04x}", u32::from(c)) } else { safe.write_char(c) };
        safe
    }))
}

pub struct JsonArray<'a> {
    console: &'a Console,
    is_begun: bool,
}

impl JsonArray<'_> {
    pub fn push(&mut self, item: &impl Serialize) -> Result<()> {
        let before = if std::mem::replace(&mut self.is_begun, true) { ',' } else { '[' };
        self.console.put(&format!("{before}\n  {}", compact_json(item)?))
    }

    pub fn finish(self) -> Result<()> {
        self.console.put(if self.is_begun { "\n]\n" } else { "[]\n" })
    }
}

pub struct FileOutput<'a> {
    console: &'a Console,
    /// What a terminal has not been sent yet.
    line: Vec<u8>,
}

impl FileOutput<'_> {
    fn show(&mut self, length: usize) -> io::Result<()> {
        let bytes: Vec<u8> = self.line.drain(..length).collect();
        let lines = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
        let mut shown = String::new();
        for piece in lines.split_inclusive(['\n', '\t']) {
            let content = piece.trim_end_matches(['\n', '\t']);
            shown.extend([&text::visible(content), &piece[content.len()..]]);
        }
        self.console.write(shown.as_bytes())
    }
}

impl Write for FileOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.console.is_terminal {
            return self.console.write(bytes).map(|()| bytes.len());
        }
        let held = self.line.len();
        self.line.extend(bytes);
        if let Some(end) = bytes.iter().rposition(|byte| *byte == b'\n') {
            self.show(held + end + 1)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.show(self.line.len())
    }
}
