//! A program in a real pseudo-terminal, with its screen as a terminal would draw it.
//!
//! Nothing here waits for a fixed time: each wait polls for a condition, and fails with the screen.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::num::NonZeroU16;
use std::os::fd::BorrowedFd;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::process::{Pid, Signal, kill_process};
use rustix::termios::LocalModes;

use crate::support::Desk;

/// Generous, since it is reached only by a test that is failing anyway.
const DEADLINE: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(3);
/// How long output must pause before a frame counts as complete.
const QUIET: Duration = Duration::from_millis(150);

/// What an xterm sends for each key.
pub mod key {
    pub const ENTER: &str = "\r";
    pub const TAB: &str = "\t";
    /// Wait for its effect before the next key, or the two are read as Alt and that key.
    pub const ESC: &str = "\x1b";
    pub const BACKSPACE: &str = "\x7f";
    pub const DELETE: &str = "\x1b[3~";
    pub const UP: &str = "\x1b[A";
    pub const DOWN: &str = "\x1b[B";
    pub const RIGHT: &str = "\x1b[C";
    pub const LEFT: &str = "\x1b[D";
    pub const HOME: &str = "\x1b[H";
    pub const END: &str = "\x1b[F";
    pub const PAGE_UP: &str = "\x1b[5~";
    pub const PAGE_DOWN: &str = "\x1b[6~";

    pub fn ctrl(letter: char) -> String {
        char::from(letter as u8 & 0x1f).to_string()
    }
}

/// Polls until the condition holds, and says whether it did before the deadline.
pub fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !condition() {
        if start.elapsed() > DEADLINE {
            return false;
        }
        std::thread::sleep(POLL);
    }
    true
}

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    line: Option<Line>,
    display: Arc<Mutex<Display>>,
}

/// Our end of the pseudo-terminal. Dropping it hangs up.
struct Line {
    master: Box<dyn MasterPty + Send>,
    file: File,
    stop: Arc<AtomicBool>,
    reader: Option<JoinHandle<()>>,
}

struct Display {
    parser: vt100::Parser,
    received: Vec<u8>,
    last_output: Instant,
    ended: bool,
}

impl Terminal {
    /// The binary on this desk, at 120 columns by 40 rows.
    pub fn open(desk: &Desk, arguments: &[&str]) -> Self {
        Self::run(&desk.command(arguments), 120, 40)
    }

    /// Any command. It gets only the variables set on it, and `TERM` if that isn't one of them.
    pub fn run(command: &Command, columns: u16, rows: u16) -> Self {
        let pair = native_pty_system().openpty(size(columns, rows)).unwrap();
        let child = pair.slave.spawn_command(builder(command)).unwrap();
        let display = Arc::new(Mutex::new(Display {
            parser: vt100::Parser::new(cells(rows), cells(columns), 0),
            received: Vec::new(),
            last_output: Instant::now(),
            ended: false,
        }));
        Self { child, line: Some(Line::new(pair.master, display.clone())), display }
    }

    /// Sends text or keys as if typed.
    #[track_caller]
    pub fn send(&mut self, keys: impl AsRef<[u8]>) -> &mut Self {
        let mut rest = keys.as_ref();
        let sent = eventually(|| {
            match (&self.line().file).write(rest) {
                Ok(count) => rest = &rest[count..],
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                Err(error) => self.fail(&format!("could not type: {error}")),
            }
            rest.is_empty()
        });
        if !sent {
            self.fail("the program stopped reading keys");
        }
        self
    }

    /// Pastes as a terminal does: bracketed only if the program asked for that.
    #[track_caller]
    pub fn paste(&mut self, text: &str) -> &mut Self {
        let text = text.replace('\n', "\r");
        match self.inspect(vt100::Screen::bracketed_paste) {
            true => self.send(format!("\x1b[200~{text}\x1b[201~")),
            false => self.send(text),
        }
    }

    /// A left click, counting from 0.
    #[track_caller]
    pub fn click(&mut self, column: u16, row: u16) -> &mut Self {
        let at = format!("\x1b[<0;{};{}", column + 1, row + 1);
        self.send(format!("{at}M{at}m"))
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Self {
        self.wait_until(&format!("{text:?} appears"), |screen| screen.contains(text))
    }

    #[track_caller]
    pub fn wait_gone(&mut self, text: &str) -> &mut Self {
        self.wait_until(&format!("{text:?} goes"), |screen| !screen.contains(text))
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, condition: impl Fn(&str) -> bool) -> &mut Self {
        eventually(|| self.display().ended || condition(&self.screen()));
        if !condition(&self.screen()) {
            self.fail(&format!("waited in vain until {what}"));
        }
        self
    }

    /// Waits for a pause in the output. Use it after `wait_for`, before counting bytes.
    #[track_caller]
    pub fn settle(&mut self) -> &mut Self {
        let start = Instant::now();
        if !eventually(|| self.display().last_output.max(start).elapsed() > QUIET) {
            self.fail("the output never paused");
        }
        self
    }

    /// The rows of the screen, one to a line.
    pub fn screen(&self) -> String {
        self.inspect(|screen| screen.rows(0, screen.size().1.get()).collect::<Vec<_>>().join("\n"))
    }

    /// For cells, colours, modes and the cursor.
    pub fn inspect<T>(&self, look: impl FnOnce(&vt100::Screen) -> T) -> T {
        look(self.display().parser.screen())
    }

    pub fn bytes_received(&self) -> usize {
        self.display().received.len()
    }

    /// Everything that the program has sent, escape sequences included.
    pub fn received(&self) -> Vec<u8> {
        self.display().received.clone()
    }

    pub fn resize(&mut self, columns: u16, rows: u16) -> &mut Self {
        self.display().parser.set_size(cells(rows), cells(columns));
        self.line().master.resize(size(columns, rows)).unwrap();
        self
    }

    /// Closes the terminal under the program, as a dropped link does.
    pub fn hang_up(&mut self) -> &mut Self {
        self.line = None;
        self
    }

    pub fn signal(&mut self, signal: Signal) -> &mut Self {
        if self.is_running() {
            let id = self.child.process_id().and_then(|id| Pid::from_raw(id as i32));
            kill_process(id.unwrap(), signal).unwrap();
        }
        self
    }

    /// `kill -9`, and waits for the end.
    pub fn kill(&mut self) {
        self.signal(Signal::KILL).child.wait().unwrap();
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    /// The exit code, or `None` if a signal ended the program. All its output has been read.
    #[track_caller]
    pub fn wait_exit(&mut self) -> Option<u32> {
        if !eventually(|| !self.is_running() && (self.line.is_none() || self.display().ended)) {
            self.fail("the program did not exit");
        }
        let status = self.child.wait().unwrap();
        status.signal().is_none().then(|| status.exit_code())
    }

    /// Whether a shell would find the terminal as it left it.
    pub fn is_restored(&self) -> bool {
        let modes = rustix::termios::tcgetattr(&self.line().file).unwrap().local_modes;
        modes.contains(LocalModes::ECHO | LocalModes::ICANON)
            && self.inspect(|screen| {
                !screen.alternate_screen()
                    && !screen.hide_cursor()
                    && !screen.bracketed_paste()
                    && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
            })
    }

    fn line(&self) -> &Line {
        self.line.as_ref().expect("the terminal has been hung up")
    }

    fn display(&self) -> MutexGuard<'_, Display> {
        self.display.lock().unwrap()
    }

    #[track_caller]
    fn fail(&self, problem: &str) -> ! {
        let state = if self.display().ended { " (the program has ended)" } else { "" };
        panic!("{problem}{state}. The screen:\n{}", self.screen().trim_end());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.kill();
    }
}

impl Line {
    fn new(master: Box<dyn MasterPty + Send>, display: Arc<Mutex<Display>>) -> Self {
        // portable-pty's own writer types Enter when it is dropped, which a cut link doesn't do.
        // SAFETY: `master` owns the descriptor, and outlives this borrow.
        #[allow(unsafe_code)]
        let descriptor = unsafe { BorrowedFd::borrow_raw(master.as_raw_fd().unwrap()) };
        let file = File::from(descriptor.try_clone_to_owned().unwrap());
        rustix::fs::fcntl_setfl(&file, rustix::fs::OFlags::NONBLOCK).unwrap();
        let stop = Arc::new(AtomicBool::new(false));
        let (source, stopped) = (file.try_clone().unwrap(), stop.clone());
        let reader = std::thread::spawn(move || draw(source, &display, &stopped));
        Self { master, file, stop, reader: Some(reader) }
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        self.reader.take().map(JoinHandle::join);
    }
}

/// Feeds the program's output to the screen until either end closes.
fn draw(mut source: File, display: &Mutex<Display>, stop: &AtomicBool) {
    let mut buffer = vec![0; 1 << 16];
    while !stop.load(Ordering::Relaxed) {
        match source.read(&mut buffer) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(POLL),
            Ok(0) | Err(_) => break,
            Ok(count) => {
                let mut display = display.lock().unwrap();
                display.parser.process(&buffer[..count]);
                display.received.extend(&buffer[..count]);
                display.last_output = Instant::now();
            }
        }
    }
    display.lock().unwrap().ended = true;
}

fn builder(command: &Command) -> CommandBuilder {
    let mut builder = CommandBuilder::new(command.get_program());
    builder.args(command.get_args());
    builder.env_clear();
    builder.env("TERM", "xterm-256color");
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => builder.env(name, value),
            None => builder.env_remove(name),
        }
    }
    builder.cwd(command.get_current_dir().unwrap_or("/".as_ref()));
    builder
}

fn size(columns: u16, rows: u16) -> PtySize {
    PtySize { rows, cols: columns, ..PtySize::default() }
}

fn cells(count: u16) -> NonZeroU16 {
    NonZeroU16::new(count).unwrap()
}

fn shell(script: &str) -> Terminal {
    Terminal::run(Command::new("/bin/sh").args(["-c", script]).env("PATH", "/usr/bin:/bin"), 80, 24)
}

#[test]
fn the_harness_types_resizes_and_sees_the_exit() {
    let mut terminal = shell("echo ready; read name; echo \"hello $name\"; stty size; exit 3");
    terminal.wait_for("ready").resize(100, 30).send("kim").send(key::ENTER);
    assert_eq!(terminal.wait_for("hello kim").wait_for("30 100").wait_exit(), Some(3));
    assert!(terminal.is_restored());
}

#[test]
fn the_harness_sees_raw_mode_and_hangs_up() {
    let mut terminal = shell("stty raw; echo ready; exec sleep 600");
    assert!(!terminal.wait_for("ready").is_restored());
    assert_eq!(terminal.hang_up().wait_exit(), None);
}
