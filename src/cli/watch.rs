//! Long work: a progress bar on a terminal, and Ctrl-C that lets the work tidy up after itself.

use std::io::{self, IsTerminal};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use signal_hook::iterator::Signals;

use crate::error::{Error, Result};
use crate::progress::{Progress, exit_unless_ended_soon};

/// Work that is over sooner shows no bar.
const DELAY: Duration = Duration::from_millis(300);
const FRAME: Duration = Duration::from_millis(120);

#[derive(Default)]
pub struct Watch {
    pub progress: Progress,
    /// Whether a signal ends the process at once: outside the work, or when it comes again.
    is_fatal: OnceLock<Arc<AtomicBool>>,
}

impl Watch {
    pub fn over<T>(&self, bar: &ProgressBar, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let is_fatal = self.is_fatal.get_or_init(|| self.catch_signals());
        is_fatal.store(false, SeqCst);
        let result = if io::stderr().is_terminal() { self.drawing(bar, work) } else { work() };
        is_fatal.store(true, SeqCst);
        // A file cut short by the same Ctrl-C is no fault of the file's.
        result.map_err(|error| if self.progress.is_cancelled() { Error::Cancelled } else { error })
    }

    fn catch_signals(&self) -> Arc<AtomicBool> {
        let is_fatal = Arc::new(AtomicBool::new(true));
        for signal in [SIGINT, SIGTERM] {
            // Uncaught, a signal still leaves the vocabulary whole, and only scratch files behind.
            let _ = flag::register_conditional_default(signal, Arc::clone(&is_fatal))
                .and_then(|_| flag::register(signal, Arc::clone(&is_fatal)))
                .and_then(|_| flag::register(signal, self.progress.cancel_flag()));
        }
        if let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) {
            std::thread::spawn(move || {
                if signals.forever().next().is_some() {
                    // Not through the standard library, whose lock the stuck work may hold.
                    let words =
                        b"\nStopped. A change was made whole or not at all: see `broader log`.\n";
                    exit_unless_ended_soon(|| {
                        let _ = rustix::io::write(io::stderr(), words);
                    });
                }
            });
        }
        is_fatal
    }

    fn drawing<T>(&self, bar: &ProgressBar, work: impl FnOnce() -> T) -> T {
        let (working, ended) = mpsc::channel::<()>();
        let progress = &self.progress;
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let mut pause = DELAY;
                while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                    draw(bar, progress);
                    pause = FRAME;
                }
                bar.finish_and_clear();
                bar.set_draw_target(ProgressDrawTarget::hidden());
                bar.reset();
            });
            let _working = working;
            work()
        })
    }
}

fn draw(bar: &ProgressBar, progress: &Progress) {
    let stage = progress.stage();
    let template = match (stage.total, stage.done) {
        (0, 0) => "{msg} {elapsed}",
        (0, _) => "{msg} {human_pos} {elapsed}",
        _ => "{msg} [{bar:30}] {percent}% {elapsed}",
    };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style.progress_chars("=> "));
    }
    bar.set_length(stage.total);
    bar.set_position(stage.done);
    bar.set_message(match stage.name.as_str() {
        _ if progress.is_cancelled() => "Stopping".to_owned(),
        "" => "Working".to_owned(),
        name => crate::model::text::visible(name).into_owned(),
    });
    if bar.is_hidden() {
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    bar.tick();
}
