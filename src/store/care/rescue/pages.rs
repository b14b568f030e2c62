//! The pages of a damaged file, read without SQLite, which gives up at the first fault.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, Read};
use std::os::unix::fs::FileExt;
use std::path::Path;

use crate::error::{Error, Result};
use crate::model::OperationId;
use crate::store::care::access::Stamp;
use crate::store::care::side_files::SideFiles;
use crate::store::care::{MIGRATIONS, Pinned, upgrade};

/// What SQLite gives a new file. It is taken if the header can't say.
const USUAL_SIZE: usize = 4096;
/// From here on, the number is itself the damage.
const IMPOSSIBLE_FORMAT: u32 = 100;
const LOG_HEADER: usize = 32;
const FRAME_HEADER: usize = 24;

pub type PageNumber = u32;

pub struct Pages {
    file: Pinned,
    stamp: Stamp,
    log: Option<Log>,
    pub size: usize,
    pub count: PageNumber,
}

/// The write-ahead log, as far as it was committed.
struct Log {
    file: File,
    /// Where the newest state of each page lies.
    places: HashMap<PageNumber, u64>,
    is_damaged: bool,
}

pub fn number_at(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

impl Pages {
    pub fn open(path: &Path) -> Result<Self> {
        let file = Pinned::open(path)?;
        if file.is_shared_in_process() {
            return Err(Error::file(path, "this program has the file open", "Close it first."));
        }
        let (stamp, header) = (Stamp::of(&file.path), file.header().ok());
        if let Some(header) = header.as_ref().filter(|header| header.format < IMPOSSIBLE_FORMAT) {
            upgrade::refuse_newer(path, header.format, MIGRATIONS.len())?;
        }
        let mut stated = [0; 2];
        let _ = file.descriptor().read_at(&mut stated, 16);
        let size = match u16::from_be_bytes(stated) {
            1 if header.is_some() => 1 << 16,
            size if header.is_some() && size >= 512 && size.is_power_of_two() => size.into(),
            _ => USUAL_SIZE,
        };
        let log = file.stranded_log().unwrap_or(SideFiles::of(&file.path).log);
        let has_log = header.is_none_or(|header| header.has_log) && log.exists();
        let log = has_log.then(|| Log::read(&log, size)).transpose()?;
        let in_file = file.descriptor().metadata()?.len().div_ceil(size as u64);
        // A damaged frame may name any page at all.
        let most = in_file + log.as_ref().map_or(0, |log| log.places.len() as u64);
        let logged = log.iter().flat_map(|log| log.places.keys()).map(|page| u64::from(*page));
        let count = logged.filter(|page| *page <= most).fold(in_file, u64::max);
        Ok(Self { file, stamp, log, size, count: count.try_into().unwrap_or(PageNumber::MAX) })
    }

    /// What can't be read, because the disk fails or the file is cut short, is zeros.
    pub fn read(&self, number: PageNumber) -> Vec<u8> {
        let mut page = vec![0; self.size];
        let logged = self.log.as_ref().and_then(|log| Some((&log.file, *log.places.get(&number)?)));
        let in_file =
            (self.file.descriptor(), u64::from(number.saturating_sub(1)) * self.size as u64);
        let (file, place) = logged.unwrap_or(in_file);
        let _ = file.read_exact_at(&mut page, place);
        page
    }

    pub fn has_damaged_log(&self) -> bool {
        self.log.as_ref().is_some_and(|log| log.is_damaged)
    }

    /// An operation that the file is known to have had.
    pub fn saved(&self) -> Option<OperationId> {
        self.file.only_in_log()
    }

    /// Why the file is no vocabulary, for when nothing of one is found in it.
    pub fn why_empty(&self) -> Error {
        let cause = "no record can be read from this file";
        let error = Error::file(&self.file.path, cause, "Go back to your latest backup.");
        self.file.header().err().unwrap_or(error)
    }

    /// Fails if the pages that were read may mix two states of the file.
    pub fn confirm_reading(&self) -> Result<()> {
        if self.stamp == Stamp::of(&self.file.path) {
            return Ok(());
        }
        let cause = "someone changed the file while it was being read";
        Err(Error::file(&self.file.path, cause, "Have everyone leave broader, and try again."))
    }
}

impl Log {
    /// SQLite stops at the first bad frame. This goes on to the last commit that is sound itself.
    fn read(path: &Path, page_size: usize) -> Result<Self> {
        let file = File::open(path).map_err(|error| Error::io(path, &error))?;
        let (mut places, mut is_damaged) = (HashMap::new(), false);
        let (mut reader, mut header) = (BufReader::new(&file), [0; LOG_HEADER]);
        let mut frame = vec![0; FRAME_HEADER + page_size];
        let _ = reader.read_exact(&mut header);
        let (salt, is_big_endian) = (&header[16..24], header[3] & 1 == 1);
        let stored_sum =
            |bytes: &[u8], at| [at, at + 4].map(|at| number_at(bytes, at).unwrap_or(0));
        let (mut sum, mut place) = (stored_sum(&header, 24), LOG_HEADER as u64);
        let (mut pending, mut has_fault) = (Vec::new(), false);
        while reader.read_exact(&mut frame).is_ok() {
            let (head, page) = frame.split_at(FRAME_HEADER);
            let expected = checksum(checksum(sum, &head[..8], is_big_endian), page, is_big_endian);
            sum = stored_sum(head, 16);
            // Frames with another salt are left from an earlier use of the file.
            let is_current = &head[8..16] == salt;
            pending.extend(
                number_at(head, 0).filter(|_| is_current).zip(Some(place + FRAME_HEADER as u64)),
            );
            if !is_current || sum != expected {
                has_fault = true;
            } else if number_at(head, 4) != Some(0) {
                places.extend(pending.drain(..));
                is_damaged = has_fault;
            }
            place += frame.len() as u64;
        }
        Ok(Self { file, places, is_damaged })
    }
}

/// As SQLite's file format defines it.
fn checksum([mut a, mut b]: [u32; 2], bytes: &[u8], is_big_endian: bool) -> [u32; 2] {
    let word = if is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
    for [first, second] in bytes.as_chunks::<4>().0.as_chunks::<2>().0 {
        a = a.wrapping_add(word(*first)).wrapping_add(b);
        b = b.wrapping_add(word(*second)).wrapping_add(a);
    }
    [a, b]
}
