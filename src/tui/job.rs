//! Work on another thread, so that the screen never freezes.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use super::screen::Event;
use crate::edit::Vocabulary;
use crate::error::Result;
use crate::model::{Language, UserName};
use crate::progress::Progress;
use crate::store::Interrupter;

/// Dropping a job cancels it.
pub struct Job<T> {
    thread: Option<JoinHandle<Result<T>>>,
    worker: Worker,
}

/// What a job and its thread share.
#[derive(Clone, Default)]
pub struct Worker {
    pub progress: Progress,
    query: Arc<Mutex<Option<Interrupter>>>,
    has_ended: Arc<AtomicBool>,
}

/// Wakes the editor when a thread ends, by a panic too.
struct Alarm(Worker, Sender<Event>);

impl Drop for Alarm {
    fn drop(&mut self) {
        self.0.has_ended.store(true, SeqCst);
        let _ = self.1.send(Event::JobEnded);
    }
}

impl<T: Send + 'static> Job<T> {
    pub(super) fn start(
        events: Sender<Event>,
        work: impl FnOnce(&Worker) -> Result<T> + Send + 'static,
    ) -> Self {
        let worker = Worker::default();
        let alarm = Alarm(worker.clone(), events);
        let thread = thread::spawn(move || {
            let alarm = alarm;
            work(&alarm.0)
        });
        Self { thread: Some(thread), worker }
    }
}

impl<T> Job<T> {
    pub fn progress(&self) -> &Progress {
        &self.worker.progress
    }

    /// The result, once, when it is there.
    pub fn take(&mut self) -> Option<Result<T>> {
        let thread = self.thread.take_if(|_| self.worker.has_ended.load(SeqCst))?;
        Some(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }

    pub fn cancel(&self) {
        self.worker.progress.cancel();
        if let Some(query) = &*locked(&self.worker.query) {
            query.interrupt();
        }
    }

    /// Cancels, and waits for the work to clear up after itself.
    pub fn stop(&mut self) {
        self.cancel();
        self.thread.take().map(JoinHandle::join);
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// Connections to the open vocabulary, lent to one job at a time.
#[derive(Clone)]
pub(super) struct Connections {
    path: PathBuf,
    user: UserName,
    visitor: Option<UserName>,
    open: fn(&Path, UserName) -> Result<Vocabulary>,
    spare: Arc<Mutex<Vec<Vocabulary>>>,
}

impl Connections {
    /// One each to save, search and count with. More would only hold memory.
    const KEPT: usize = 3;

    pub fn to(vocabulary: &Vocabulary) -> Self {
        let (path, user) = (vocabulary.store().path().to_owned(), vocabulary.user().clone());
        let open = if vocabulary.store().is_reference() {
            Vocabulary::open_as_reference
        } else {
            Vocabulary::open
        };
        Self {
            path,
            user,
            open,
            visitor: vocabulary.store().visitor().cloned(),
            spare: Arc::default(),
        }
    }

    pub fn lend<T>(
        &self,
        worker: &Worker,
        languages: Vec<Language>,
        work: impl FnOnce(&mut Vocabulary, &Progress) -> Result<T>,
    ) -> Result<T> {
        let spare = locked(&self.spare).pop();
        let mut vocabulary =
            spare.map_or_else(|| (self.open)(&self.path, self.user.clone()), Ok)?;
        vocabulary.store_mut().refresh()?;
        vocabulary.store_mut().set_languages(languages);
        vocabulary.set_reason(None)?;
        vocabulary.store_mut().admit_visitor(self.visitor.clone())?;
        *locked(&worker.query) = Some(vocabulary.store().interrupter());
        let result =
            worker.progress.advance(0).and_then(|()| work(&mut vocabulary, &worker.progress));
        *locked(&worker.query) = None;
        let mut spare = locked(&self.spare);
        // An interrupt may have left a transaction open.
        if spare.len() < Self::KEPT && !worker.progress.is_cancelled() {
            spare.push(vocabulary);
        }
        result
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
