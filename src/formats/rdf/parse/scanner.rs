//! The tokens of Turtle, read through a window on the text.

use std::io::{BufRead, Read};

use super::{Document, MEND};
use crate::error::{Error, Result};
use crate::formats::Input;

const WINDOW: u64 = 128 * 1024;

/// The most bytes in one IRI, name or literal.
const TOKEN_LIMIT: usize = 4 << 20;

/// No token needs to be told from more bytes than this.
const LOOKAHEAD: usize = 64;

pub struct Scanner<'a> {
    input: &'a Input<'a>,
    source: Option<Box<dyn BufRead + Send + 'a>>,
    window: String,
    at: usize,
    /// The start of a character that the window has cut in two.
    cut: Vec<u8>,
    pub line: u64,
    /// What the syntax forbids in the text that has been read, for the parser to tell of.
    pub slips: Vec<&'static str>,
    /// Whether the last word had a backslash in it.
    pub was_escaped: bool,
}

impl<'a> Scanner<'a> {
    pub fn open(document: &Document<'a>) -> Result<Self> {
        let (input, source) = (document.input, Some(document.text()?));
        Ok(Self {
            input,
            source,
            window: String::new(),
            at: 0,
            cut: Vec::new(),
            line: 1,
            slips: Vec::new(),
            was_escaped: false,
        })
    }

    /// The text that comes next. It is shorter than [`LOOKAHEAD`] only at the end of the file.
    pub fn rest(&mut self) -> Result<&str> {
        if self.window.len() - self.at < LOOKAHEAD && self.source.is_some() {
            self.slide()?;
        }
        Ok(&self.window[self.at..])
    }

    #[cold]
    fn slide(&mut self) -> Result<()> {
        let Some(source) = &mut self.source else { return Ok(()) };
        let read = source.take(WINDOW).read_to_end(&mut self.cut);
        if read.map_err(|error| self.input.failure(&error))? == 0 {
            self.source = None;
        }
        self.window.drain(..std::mem::take(&mut self.at));
        let whole = match str::from_utf8(&self.cut) {
            Ok(text) => text,
            Err(_) => self.cut.utf8_chunks().next().map_or("", |chunk| chunk.valid()),
        };
        self.window.push_str(whole);
        self.cut.drain(..whole.len());
        Ok(())
    }

    /// Passes white space and comments, and gives the byte after them.
    pub fn peek(&mut self) -> Result<Option<u8>> {
        let mut in_comment = false;
        loop {
            let (step, ends_line) = match self.rest()?.as_bytes() {
                [b'\r', b'\n', ..] => (2, true),
                [b'\r' | b'\n', ..] => (1, true),
                rest @ [_, ..] if in_comment || rest[0] == b'#' => {
                    in_comment = true;
                    (memchr::memchr2(b'\r', b'\n', rest).unwrap_or(rest.len()), false)
                }
                // A no-break space comes of pasting, a byte-order mark of joining files.
                [b' ' | b'\t', ..] => (1, false),
                [0xc2, 0xa0, ..] => (2, false),
                [0xef, 0xbb, 0xbf, ..] => (3, false),
                rest => return Ok(rest.first().copied()),
            };
            self.at += step;
            self.line += u64::from(ends_line);
            in_comment &= !ends_line;
        }
    }

    /// Passes this text if it comes next, with no space before it.
    pub fn eat(&mut self, text: &str) -> Result<bool> {
        let found = self.rest()?.starts_with(text);
        self.at += if found { text.len() } else { 0 };
        Ok(found)
    }

    /// Passes this punctuation if it is the next token.
    pub fn accept(&mut self, mark: u8) -> Result<bool> {
        let found = self.peek()? == Some(mark);
        self.at += usize::from(found);
        Ok(found)
    }

    pub fn expect(&mut self, mark: u8, wanted: &str) -> Result<()> {
        if self.accept(mark)? { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    /// Appends the text up to where `stop` says, or to the end of the file.
    fn copy(&mut self, out: &mut String, stop: impl Fn(&[u8]) -> Option<usize>) -> Result<()> {
        loop {
            let rest = self.rest()?;
            let end = stop(rest.as_bytes());
            let part = &rest[..end.unwrap_or(rest.len())];
            out.push_str(part);
            let length = part.len();
            self.at += length;
            if out.len() > TOKEN_LIMIT {
                return Err(
                    self.error(format!("a name or text is longer than {} MB", TOKEN_LIMIT >> 20))
                );
            }
            if end.is_some() || length == 0 {
                return Ok(());
            }
        }
    }

    /// Appends what stands between `<` and `>`.
    pub fn iri(&mut self, out: &mut String) -> Result<()> {
        self.expect(b'<', "an IRI in < >")?;
        loop {
            self.copy(out, |rest| memchr::memchr3(b'>', b'\\', b'\n', rest))?;
            if self.eat(">")? {
                return Ok(());
            }
            if !self.eat("\\")? {
                return Err(self.unclosed("an IRI that < opens"));
            }
            if !self.rest()?.starts_with(['u', 'U']) {
                self.slips.push("a backslash in a URI");
            }
            out.push(self.escape()?);
        }
    }
    /// Appends a quoted text, in any of the four kinds of quotes.
    pub fn string(&mut self, out: &mut String) -> Result<()> {
        let long = if self.peek()? == Some(b'"') { "\"\"\"" } else { "'''" };
        let (quote, line) = (&long[..1], self.line);
        let is_long = self.eat(long)?;
        self.at += usize::from(!is_long);
        let stops = |rest: &[u8]| {
            let end = memchr::memchr3(quote.as_bytes()[0], b'\\', b'\n', rest);
            memchr::memchr(b'\r', &rest[..end.unwrap_or(rest.len())]).or(end)
        };
        loop {
            self.copy(out, stops)?;
            // Of four quotes in a row, the first belongs to the text.
            let is_early =
                is_long && self.rest()?.get(1..).is_some_and(|rest| rest.starts_with(long));
            let is_fourth = is_early && self.rest()?.starts_with(quote);
            self.slips.extend(is_fourth.then_some("a quote at the very end of a long text"));
            if !is_early && self.eat(if is_long { long } else { quote })? {
                return Ok(());
            }
            if self.eat("\\")? {
                out.push(self.escape()?);
                continue;
            }
            let rest = self.rest()?;
            let next = ["\r\n", "\r", "\n", quote].into_iter().find(|next| rest.starts_with(next));
            let Some(next) = next.filter(|_| is_long) else {
                self.line = line;
                return Err(self.unclosed("a quoted text"));
            };
            out.push_str(next);
            self.at += next.len();
            self.line += u64::from(next != quote);
        }
    }

    /// The character that the text after a backslash stands for.
    fn escape(&mut self) -> Result<char> {
        let rest = self.rest()?;
        let code = |from: usize, to: usize| u32::from_str_radix(rest.get(from..to)?, 16).ok();
        // Java writes a character beyond U+FFFF as two escapes.
        let pair = || {
            let units = [code(1, 5)?, code(7, 11).filter(|_| rest.get(5..7) == Some("\\u"))?];
            char::decode_utf16(units.map(|unit| unit as u16)).next()?.ok()
        };
        let (c, length) = match rest.chars().next() {
            Some('u') => match code(1, 5).and_then(char::from_u32) {
                None => (pair(), 11),
                single => (single, 5),
            },
            Some('U') => (code(1, 9).and_then(char::from_u32), 9),
            Some(c @ ('"' | '\'' | '\\')) => (Some(c), 1),
            Some(c) => ("tbnrf".find(c).and_then(|at| "\t\u{8}\n\r\u{c}".chars().nth(at)), 1),
            None => return Err(self.unclosed("a quoted text")),
        };
        let Some(c) = c else {
            let typed: String = rest.chars().take(length.min(9)).collect();
            return Err(self
                .error(format!("\\{typed} stands for no character; a backslash is written \\\\")));
        };
        self.slips.extend((length == 11).then_some("one character written as two \\u codes"));
        self.at += length;
        Ok(c)
    }

    /// Appends a prefixed name, a keyword, a number or a language tag. A full stop at its end is
    /// the end of the statement.
    pub fn word(&mut self, out: &mut String) -> Result<()> {
        let in_word =
            |byte: &u8| !byte.is_ascii() || byte.is_ascii_alphanumeric() || b"_-+:%".contains(byte);
        self.was_escaped = false;
        let is_blank = self.eat("_:")?;
        out.extend(is_blank.then_some("_:"));
        let in_word = |byte: &u8| in_word(byte) && !(is_blank && *byte == b':');
        loop {
            self.copy(out, |rest| rest.iter().position(|byte| !in_word(byte)))?;
            let rest = self.rest()?.as_bytes();
            let stops = rest.iter().take_while(|byte| **byte == b'.').count();
            let is_name = out.contains(':') || !out.ends_with(|c: char| c.is_ascii_digit());
            let goes_on = |byte: &u8| match is_name {
                true => in_word(byte) || *byte == b'\\',
                false => byte.is_ascii_digit() || b"eE".contains(byte),
            };
            match rest {
                [b'\\', escaped, ..] if escaped.is_ascii_punctuation() => {
                    out.push(char::from(*escaped));
                    let is_allowed = b"_~.-!$&'()*+,;=/?#@%".contains(escaped);
                    self.slips.extend(
                        (!is_allowed).then_some("this character after a backslash in a name"),
                    );
                    (self.at, self.was_escaped) = (self.at + 2, true);
                }
                _ if stops > 0 && rest.get(stops).is_some_and(goes_on) => {
                    out.extend(std::iter::repeat_n('.', stops));
                    self.at += stops;
                }
                _ => return Ok(()),
            }
        }
    }

    /// Appends the language tag after an `@`.
    pub fn tag(&mut self, out: &mut String) -> Result<()> {
        let in_tag = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
        self.copy(out, |rest| rest.iter().position(|byte| !in_tag(byte)))
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        match self.window[self.at..].split_whitespace().next() {
            Some(found) => self.error(format!("{wanted} should come here, not {found:.40}")),
            None => self.cut_short("a statement"),
        }
    }

    fn unclosed(&self, what: &str) -> Error {
        match &self.window[self.at..] {
            "" => self.cut_short(what),
            _ => self.error(format!("{what} is not closed on its line")),
        }
    }

    fn cut_short(&self, inside: &str) -> Error {
        let cause = format!("the file is cut short: it ends inside {inside}");
        Error::input(self.input.place(Some(self.line)), cause, "Download or copy it again.")
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::input(self.input.place(Some(self.line)), cause, MEND)
    }
}
