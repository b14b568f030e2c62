//! Counts the bytes that are read: for the progress bar, and against the limit on unpacking.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::progress::Progress;

/// A packed file may unpack to this much, and beyond it to `UNPACK_RATIO` times its own size.
const UNPACK_ALLOWANCE: u64 = 256 << 20;
const UNPACK_RATIO: u64 = 200;

pub fn unpack_limit(packed_size: u64) -> u64 {
    UNPACK_ALLOWANCE.max(packed_size.saturating_mul(UNPACK_RATIO))
}

pub fn unpacks_too_far() -> io::Error {
    let cause = format!("it unpacks to more than {UNPACK_RATIO} times its size");
    io::Error::new(io::ErrorKind::FileTooLarge, cause)
}

pub struct Limited<R> {
    pub inner: R,
    pub left: u64,
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        self.left = self.left.checked_sub(read as u64).ok_or_else(unpacks_too_far)?;
        Ok(read)
    }
}

pub struct Counting<R> {
    pub inner: R,
    pub read: u64,
    /// How many bytes on disk each byte read stands for.
    pub share: f64,
    pub counted: Arc<AtomicU64>,
    pub progress: Progress,
}

impl<R: Read> Read for Counting<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        self.read += read as u64;
        let reached = (self.read as f64 * self.share) as u64;
        let new = reached.saturating_sub(self.counted.fetch_max(reached, Relaxed));
        self.progress.advance(new).map_err(io::Error::other)?;
        Ok(read)
    }
}
