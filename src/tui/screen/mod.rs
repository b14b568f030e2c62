//! The terminal itself: taking it over, reading it, painting it, and giving it back.

mod ascii;
mod input;
mod painter;

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::Sender;

use base64::Engine;
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::style::{Attribute, Print, SetAttribute};
use crossterm::terminal::{self, DisableLineWrap, EnableLineWrap};
use crossterm::{cursor, execute};
pub use input::{Event, Stroke};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use rustix::process::{Signal, kill_current_process_group};

use self::input::Reader;
use self::painter::Painter;
use super::config::Settings;
use crate::error::{Error, Result};

/// Clicks and the wheel only. crossterm would ask for every motion too, and flood a slow link.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";

static TAKEN_OVER: AtomicBool = AtomicBool::new(false);

pub struct Screen {
    painter: Painter,
    reader: Reader,
    mouse: bool,
}

pub fn require_terminal() -> Result<()> {
    let is_dumb = std::env::var("TERM").is_ok_and(|name| name == "dumb");
    if io::stdin().is_terminal() && io::stdout().is_terminal() && !is_dumb {
        return Ok(());
    }
    Err(Error::failed(
        "The editor needs a terminal",
        "Over SSH, use `ssh -t`. For scripts there are commands: see `broader --help`.",
    ))
}

impl Screen {
    pub fn take_over(settings: &Settings, events: Sender<Event>) -> Result<Self> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            report(panic);
        }));
        let painter = Painter::new(settings.color, settings.unicode);
        let screen = Self { painter, reader: Reader::start(events)?, mouse: settings.mouse };
        screen.enter()?;
        Ok(screen)
    }

    fn enter(&self) -> io::Result<()> {
        terminal::enable_raw_mode()?;
        TAKEN_OVER.store(true, SeqCst);
        execute!(
            io::stdout(),
            terminal::EnterAlternateScreen,
            DisableLineWrap,
            EnableBracketedPaste,
            Print(if self.mouse { MOUSE_ON } else { "" })
        )
    }

    /// Whether the terminal has gone, even if no hang-up signal said so.
    pub fn is_gone(&self) -> bool {
        rustix::termios::tcgetattr(io::stdin()).is_err()
    }

    /// `draw` fills an empty frame, and gives the place of the text cursor if there is one.
    pub fn show(&mut self, draw: impl FnOnce(&mut Buffer) -> Option<Position>) -> io::Result<()> {
        let size = rustix::termios::tcgetwinsize(io::stdout())?;
        let (width, height) = if size.ws_col == 0 { (80, 24) } else { (size.ws_col, size.ws_row) };
        let mut frame = Buffer::empty(Rect::new(0, 0, width, height));
        let cursor = draw(&mut frame);
        send(&self.painter.paint(frame, cursor))
    }

    pub fn redraw(&mut self) {
        self.painter.forget();
    }

    /// Gives whether the mouse is now on.
    pub fn toggle_mouse(&mut self) -> io::Result<bool> {
        self.mouse = !self.mouse;
        send(if self.mouse { MOUSE_ON } else { MOUSE_OFF }).map(|()| self.mouse)
    }

    /// OSC 52, which reaches the clipboard at the far end of an SSH link.
    pub fn copy(&self, text: &str) -> io::Result<()> {
        send(&format!("\x1b]52;c;{}\x07", base64::prelude::BASE64_STANDARD.encode(text)))
    }

    /// Stops until the shell's `fg`.
    pub fn suspend(&mut self) -> io::Result<()> {
        Ok(self.lend(|| kill_current_process_group(Signal::TSTP))??)
    }

    /// Lends the terminal to another program.
    pub fn lend<T>(&mut self, run: impl FnOnce() -> T) -> io::Result<T> {
        self.painter.forget();
        self.reader.paused(|| {
            give_back();
            let result = run();
            self.enter().map(|()| result)
        })
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        give_back();
    }
}

/// In one write, so that a frame crosses a link whole.
fn send(text: &str) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(text.as_bytes()).and_then(|()| output.flush())
}

/// After a hang-up there is nothing to restore, so failure is no error.
fn give_back() {
    if TAKEN_OVER.swap(false, SeqCst) {
        let _ = execute!(
            io::stdout(),
            SetAttribute(Attribute::Reset),
            Print(MOUSE_OFF),
            DisableBracketedPaste,
            EnableLineWrap,
            terminal::LeaveAlternateScreen,
            cursor::Show
        );
        let _ = terminal::disable_raw_mode();
    }
}
