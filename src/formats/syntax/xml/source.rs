//! The text under the parser: it counts lines, and stops a tag or text that never ends.

use std::io::{self, BufRead, Read};

pub struct Source<'a> {
    inner: Box<dyn BufRead + 'a>,
    /// The line of the next byte, however the file ends its lines.
    pub line: u64,
    pub position: u64,
    /// The position that the parser may not read beyond.
    pub stop: u64,
    after_return: bool,
}

impl<'a> Source<'a> {
    pub fn new(inner: Box<dyn BufRead + 'a>) -> Self {
        Self { inner, line: 1, position: 0, stop: u64::MAX, after_return: false }
    }

    pub fn has_overrun(&self) -> bool {
        self.position > self.stop
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}

impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.has_overrun() {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.inner.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        if amount == 0 {
            return;
        }
        // The bytes are in the buffer already, so this reads nothing.
        let buffer = self.inner.fill_buf().unwrap_or_default();
        for byte in buffer.get(..amount).unwrap_or_default() {
            self.line += u64::from(*byte == b'\r' || (*byte == b'\n' && !self.after_return));
            self.after_return = *byte == b'\r';
        }
        self.position += amount as u64;
        self.inner.consume(amount);
    }
}
