//! Keys and signals, read on threads of their own: crossterm can spin for ever on a dead terminal,
//! and the editor must still exit.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{io, thread};

use crossterm::event::{self, KeyCode, KeyEventKind};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::progress::exit_unless_ended_soon;
use crate::tui::keys::Key;

/// How soon the reader notices that it should pause.
const POLL: Duration = Duration::from_millis(100);

pub enum Event {
    /// Whatever the terminal sent at one go.
    Strokes(Vec<Stroke>),
    JobEnded,
    /// A hang-up, or a signal to end.
    Stop,
}

pub struct Stroke {
    pub event: event::Event,
    /// It came with a run of other text, or before the user could see what it would answer.
    pub is_blind: bool,
}

pub struct Reader(Arc<Gate>);

#[derive(Default)]
struct Gate {
    is_paused: AtomicBool,
    reading: Mutex<()>,
}

impl Reader {
    pub fn start(events: Sender<Event>) -> io::Result<Self> {
        let gate = Arc::new(Gate::default());
        let mut signals = Signals::new([SIGHUP, SIGTERM, SIGINT, SIGQUIT])?;
        let (signal_gate, signal_events) = (Arc::clone(&gate), events.clone());
        thread::spawn(move || {
            // An interrupt typed into $EDITOR is meant for that program.
            let is_ours = |signal: &i32| {
                matches!(*signal, SIGHUP | SIGTERM) || !signal_gate.is_paused.load(SeqCst)
            };
            if signals.forever().any(|signal| is_ours(&signal)) {
                let _ = signal_events.send(Event::Stop);
                // What is being written in $EDITOR is waited for.
                while signal_gate.is_paused.load(SeqCst) {
                    thread::sleep(POLL);
                }
                exit_unless_ended_soon(super::give_back);
            }
        });
        let key_gate = Arc::clone(&gate);
        thread::spawn(move || {
            while let Ok(strokes) = key_gate.read() {
                if !strokes.is_empty() && events.send(Event::Strokes(strokes)).is_err() {
                    return;
                }
            }
            let _ = events.send(Event::Stop);
        });
        Ok(Self(gate))
    }

    /// Leaves the keyboard alone while `run` lasts.
    pub fn paused<T>(&self, run: impl FnOnce() -> T) -> T {
        self.0.is_paused.store(true, SeqCst);
        let _reading = self.0.reading.lock();
        let result = run();
        self.0.is_paused.store(false, SeqCst);
        result
    }
}

impl Gate {
    fn read(&self) -> io::Result<Vec<Stroke>> {
        if self.is_paused.load(SeqCst) {
            thread::sleep(POLL / 10);
            return Ok(Vec::new());
        }
        let _reading = self.reading.lock();
        let mut burst = Vec::new();
        while event::poll(if burst.is_empty() { POLL } else { Duration::ZERO })? {
            match event::read()? {
                event::Event::Key(key) if key.kind == KeyEventKind::Release => {}
                event => burst.push(event),
            }
        }
        // A terminal without bracketed paste sends pasted text as keys.
        let is_text = |event: &event::Event| {
            let key = event.as_key_event();
            key.is_some_and(|key| Key::from(key).is_character() || key.code == KeyCode::Enter)
        };
        let is_blind = burst.iter().filter(|event| is_text(event)).count() > 1;
        Ok(burst.into_iter().map(|event| Stroke { event, is_blind }).collect())
    }
}
