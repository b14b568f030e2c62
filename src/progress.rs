//! How long work tells a front end how far it is, and learns that it should stop.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crate::error::{Error, Result};

/// Shared between the thread that works and the thread that draws.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    stage: Mutex<String>,
    done: AtomicU64,
    total: AtomicU64,
    cancelled: Arc<AtomicBool>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stage {
    pub name: String,
    pub done: u64,
    /// Zero when the size of the work isn't known.
    pub total: u64,
}

impl Progress {
    pub fn begin(&self, stage: &str, total: u64) {
        stage.clone_into(&mut self.0.stage.lock().unwrap_or_else(PoisonError::into_inner));
        self.0.done.store(0, Relaxed);
        self.0.total.store(total, Relaxed);
    }

    /// Counts work done. Fails once the work has been cancelled, so `?` unwinds it.
    pub fn advance(&self, amount: u64) -> Result<()> {
        self.0.done.fetch_add(amount, Relaxed);
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// For a signal handler, which cancels the work by raising it.
    pub fn cancel_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.0.cancelled)
    }

    /// For work on a second thread: it is cancelled with this, and not shown.
    pub fn alongside(&self) -> Self {
        Self(Arc::new(Shared { cancelled: self.cancel_flag(), ..Shared::default() }))
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    pub fn stage(&self) -> Stage {
        Stage {
            name: self.0.stage.lock().unwrap_or_else(PoisonError::into_inner).clone(),
            done: self.0.done.load(Relaxed),
            total: self.0.total.load(Relaxed),
        }
    }
}

/// For the thread that has caught a signal to end. Work gets a moment to tidy up; if it is stuck in
/// a query, a parser or a pipe, the process ends without it. SQLite keeps the vocabulary whole.
pub fn exit_unless_ended_soon(last_words: impl FnOnce()) -> ! {
    std::thread::sleep(Duration::from_secs(2));
    last_words();
    signal_hook::low_level::exit(130)
}
