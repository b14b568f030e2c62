//! The connections to the file, each lent to one request at a time.

use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Mutex, Semaphore};
use tokio::task::spawn_blocking;
use tokio::time::{timeout, timeout_at};

use super::exchange::{Outcome, Refusal, Request};
use super::routes;
use crate::error::{Error, Result};
use crate::model::Language;
use crate::store::Store;

/// Each connection has a cache of its own, so this bounds the memory too.
const MOST_IN_A_LANE: usize = 4;
/// An interrupt stops only the statement that is running, so it is repeated.
const INTERRUPT_EVERY: Duration = Duration::from_millis(5);

struct Reader {
    store: Store,
    /// Tells when a newer release's file has taken this one's place.
    inode: u64,
}

pub struct Readers {
    path: PathBuf,
    languages: Vec<Language>,
    idle: Mutex<Vec<Reader>>,
    /// Batches queue apart from the rest, so that someone's long column holds up no page.
    batches: Semaphore,
    others: Semaphore,
}

impl Readers {
    pub fn open(path: PathBuf, languages: Vec<Language>) -> Result<Self> {
        let lane =
            std::thread::available_parallelism().map_or(2, usize::from).clamp(2, MOST_IN_A_LANE);
        let (batches, others) = (Semaphore::new(lane), Semaphore::new(lane));
        let mut readers = Self { path, languages, idle: Mutex::default(), batches, others };
        readers.idle = Mutex::new(vec![readers.up_to_date(None)?]);
        Ok(readers)
    }

    fn up_to_date(&self, reader: Option<Reader>) -> Result<Reader> {
        let inode = self.path.metadata().map_or(0, |file| file.ino());
        match reader.filter(|reader| reader.inode == inode) {
            Some(mut reader) => reader.store.refresh().map(|_| reader),
            None => Ok(Reader { store: Store::open_as_reference(&self.path)?, inode }),
        }
    }

    pub async fn answer(self: Arc<Self>, request: Request) -> Outcome {
        let (lane, deadline) = (
            if request.is_batch() { &self.batches } else { &self.others },
            request.deadline.into(),
        );
        let _turn =
            timeout_at(deadline, lane.acquire()).await.map_err(|_| Refusal::out_of_time())?;
        let (idle, readers) = (self.idle.lock().await.pop(), Arc::clone(&self));
        let mut reader = spawn_blocking(move || readers.up_to_date(idle)).await.map_err(lost)??;
        reader.store.set_languages([request.languages(), self.languages.clone()].concat());
        let interrupter = reader.store.interrupter();
        let mut work = spawn_blocking(move || {
            let outcome = reader.store.snapshot(|| Ok(routes::answer(&reader.store, &request)));
            (reader, outcome)
        });
        let mut waited = timeout_at(deadline, &mut work).await;
        let (reader, outcome) = loop {
            match waited {
                Ok(done) => break done.map_err(lost)?,
                Err(_) => interrupter.interrupt(),
            }
            waited = timeout(INTERRUPT_EVERY, &mut work).await;
        };
        self.idle.lock().await.push(reader);
        outcome?
    }
}

pub fn lost(error: tokio::task::JoinError) -> Refusal {
    Error::failed(error.to_string(), "").into()
}
