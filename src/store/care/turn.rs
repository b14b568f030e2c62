//! Taking turns to write. Whoever has the turn says so beside the file, since nothing in an open
//! transaction can be seen from outside.

use std::fmt;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::access::{Mode, READ_PATIENCE};
use super::claim::{Claim, Found};
use super::side_files::{SideFiles, beside};
use super::upgrade::{MIGRATIONS, format_of, refuse_newer};
use super::{Access, permissions};
use crate::error::{Error, Result};
use crate::model::{Rule, Time, UserName, text};
use crate::store::{OperationKind, Store, Writer};

/// How long a write waits for someone else's before it fails as busy. The front ends then say why,
/// and try again.
pub const PATIENCE: Duration = Duration::from_secs(1);

/// SQLite's own waiting backs off, so that whoever has waited longest asks least often and starves.
const RETRY: Duration = Duration::from_millis(2);

const SUFFIX: &str = "-busy";

/// Who holds the write lock, and what for.
#[derive(Serialize, Deserialize)]
struct Announcement {
    user: UserName,
    /// Completes "kim is …".
    work: String,
    since: Time,
}

impl fmt::Display for Announcement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sentence = format!("{} is {} (since {})", self.user, self.work, self.since.local());
        f.write_str(&text::visible(&sentence))
    }
}

/// The announcement of an open write transaction. Dropping it takes that down.
pub struct Turn {
    announcement: Announcement,
    claim: Option<Claim>,
}

impl Turn {
    /// A courtesy only, so a folder that can't take the file doesn't stop the work.
    fn post(&mut self, store: &Store) {
        if let (Some(access), Ok(text)) = (&store.access, serde_json::to_string(&self.announcement))
        {
            self.claim = Claim::make(beside(access.path(), SUFFIX), &text).ok();
        }
    }
}

impl Store {
    /// Sets how long a write waits for someone else's before it fails as busy.
    pub fn set_patience(&self, patience: Duration) -> Result<()> {
        self.patience.set(patience);
        Ok(())
    }

    fn announcement(&self) -> Option<Announcement> {
        match Claim::look(&beside(self.access.as_ref()?.path(), SUFFIX)) {
            Found::Held(text) => serde_json::from_str(&text).ok(),
            Found::Abandoned | Found::Unknown => None,
        }
    }

    /// Fails, saying what is in the way, unless a change could be saved in the file.
    pub fn require_writable(&self) -> Result<()> {
        crate::store::allow_change()?;
        if self.is_reference {
            return Err(Error::refused(
                Rule::Record,
                "A reference is only ever read",
                "Open that vocabulary itself to change it.",
            ));
        }
        if self.as_at.is_some() {
            let cause = "This is the vocabulary as it was, which can't be changed";
            return Err(Error::refused(Rule::Record, cause, "Go back to the present first."));
        }
        match &self.access {
            Some(access) if access.is_shut_out => Err(access.parted()),
            Some(access) if access.mode != Mode::Write => {
                Err(permissions::why_unwritable(access.path()))
            }
            Some(access)
                if !access.file.is_at(access.path()) || access.is_overwritten(&self.connection) =>
            {
                let cause = "this file has been moved, replaced or deleted since you opened it";
                Err(Error::file(&self.path, cause, "Nothing was changed. Start broader again."))
            }
            Some(access) if access.has_lost_sides() => Err(access.parted()),
            Some(access) if access.file.has_rival_name() => {
                let cause = "this file has several names (hard links), and work saved under one would be lost under another";
                Err(Error::file(
                    &self.path,
                    cause,
                    "Remove all names but one. A symbolic link (ln -s) is safe.",
                ))
            }
            _ => Ok(()),
        }
    }

    /// Begins a write transaction.
    pub(in crate::store) fn take_turn(&self, user: &UserName, kind: OperationKind) -> Result<Turn> {
        self.require_writable()?;
        self.connection.busy_timeout(Duration::ZERO)?;
        let began = self.begin_patiently();
        self.connection.busy_timeout(READ_PATIENCE)?;
        began?;
        self.access.iter().for_each(Access::note_sides);
        if let Err(newer) = self.refuse_upgraded() {
            self.connection.execute_batch("ROLLBACK")?;
            return Err(newer);
        }
        let work = match kind {
            OperationKind::Load => "loading records",
            OperationKind::Release => "making a release",
            OperationKind::Move => "moving records",
            OperationKind::Undo => "undoing a change",
            _ => "saving a change",
        };
        let announcement =
            Announcement { user: user.clone(), work: work.to_owned(), since: Time::now() };
        let mut turn = Turn { announcement, claim: None };
        turn.post(self);
        Ok(turn)
    }

    fn begin_patiently(&self) -> Result<()> {
        let start = Instant::now();
        loop {
            match self.start_log().and_then(|()| self.execute("BEGIN IMMEDIATE", [])) {
                Err(Error::Busy { .. }) if start.elapsed() < self.patience.get() => {
                    std::thread::sleep(RETRY);
                }
                Err(Error::Busy { .. }) => {
                    let cause = match self.announcement() {
                        Some(announcement) => announcement.to_string(),
                        None => "Another program is using the vocabulary file".to_owned(),
                    };
                    return Err(Error::Busy { cause });
                }
                began => return began.map(drop),
            }
        }
    }

    /// An editor can stay open for days, while a newer program upgrades the file under it.
    fn refuse_upgraded(&self) -> Result<()> {
        refuse_newer(&self.path, format_of(&self.connection)?, MIGRATIONS.len())
    }

    /// A backup has no write-ahead log until it is first changed.
    fn start_log(&self) -> Result<()> {
        if let Some(access) = &self.access
            && !access.file.header()?.has_log
        {
            self.connection.execute_batch("PRAGMA journal_mode = WAL; PRAGMA user_version")?;
            SideFiles::of(access.path()).give_to_group();
        }
        Ok(())
    }
}

impl Writer<'_> {
    /// Tells those who wait more exactly what for. `work` completes "kim is …".
    pub fn announce_work(&mut self, work: &str) {
        self.turn.announcement.work = work.chars().take(200).collect();
        self.turn.post(self.store);
    }
}
