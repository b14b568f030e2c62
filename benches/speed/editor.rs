//! The editor in a pseudo-terminal of 120 by 40: from a key to the last byte of its frame.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::bench::{BINARY, Bench, SMALL, aat};
use crate::generate::{FIRST_ID, Shape};
use crate::measure::{heading, peak_memory, percentile, row, shown};

/// Output that pauses this long has ended its frame.
const QUIET: Duration = Duration::from_millis(30);
/// A search may draw the typed letter first, and its results later.
const QUIET_SEARCH: Duration = Duration::from_millis(150);
const DEADLINE: Duration = Duration::from_secs(30);

const DOWN: &str = "\x1b[B";
const RIGHT: &str = "\x1b[C";
const LEFT: &str = "\x1b[D";
const HOME: &str = "\x1b[H";
const END: &str = "\x1b[F";
const PAGE_DOWN: &str = "\x1b[6~";
const ESC: &str = "\x1b";

struct Editor {
    child: Box<dyn Child + Send + Sync>,
    _terminal: Box<dyn MasterPty + Send>,
    keys: Box<dyn Write + Send>,
    output: Receiver<(Instant, Vec<u8>)>,
    first_frame: Duration,
}

impl Editor {
    fn open(bench: &Bench, vocabulary: &Path, at: u64) -> Self {
        // It would open the branches that were open last time.
        let _ = std::fs::remove_dir_all(bench.path("home"));
        let size = PtySize { rows: 40, cols: 120, ..PtySize::default() };
        let pair = native_pty_system().openpty(size).unwrap();
        let mut command = CommandBuilder::new(BINARY);
        command.env_clear();
        bench.environment().iter().for_each(|(name, value)| command.env(name, value));
        command.env("TERM", "xterm-256color");
        command.cwd(bench.path(""));
        command.args(["--db", vocabulary.to_str().unwrap(), "open", &at.to_string()]);
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send((Instant::now(), buffer[..count].to_vec()));
            }
        });
        let start = Instant::now();
        let child = pair.slave.spawn_command(command).unwrap();
        let keys = pair.master.take_writer().unwrap();
        let mut editor =
            Self { child, _terminal: pair.master, keys, output, first_frame: DEADLINE };
        let (mut seen, mut last) = (Vec::new(), start);
        while !String::from_utf8_lossy(&seen).contains("Subject_ID") {
            let (time, bytes) = editor.output.recv_timeout(DEADLINE).expect("no first frame");
            seen.extend(bytes);
            last = time;
        }
        editor.first_frame = editor.frame_end(last, QUIET) - start;
        editor
    }

    fn frame_end(&self, mut last: Instant, quiet: Duration) -> Instant {
        while let Ok((time, _)) = self.output.recv_timeout(quiet) {
            last = time;
        }
        last
    }

    fn press(&mut self, key: &str, quiet: Duration) -> Duration {
        let start = Instant::now();
        self.keys.write_all(key.as_bytes()).unwrap();
        let first =
            self.output.recv_timeout(DEADLINE).unwrap_or_else(|_| panic!("{key:?} drew nothing"));
        self.frame_end(first.0, quiet) - start
    }

    /// The times of `key`, each time followed by `back`.
    fn back_and_forth(&mut self, key: &str, back: &str) -> Vec<Duration> {
        (0..100).map(|_| (self.press(key, QUIET), self.press(back, QUIET)).0).collect()
    }

    fn scroll(&mut self) -> Vec<Duration> {
        self.press(RIGHT, QUIET);
        (0..300)
            .map(|step| self.press(if step % 30 == 29 { PAGE_DOWN } else { DOWN }, QUIET))
            .collect()
    }

    fn search(&mut self, texts: &[&str]) -> Vec<Duration> {
        let mut times = Vec::new();
        for text in texts.iter().cycle().take(12) {
            self.press("/", QUIET_SEARCH);
            times.extend(text.chars().map(|letter| self.press(&letter.to_string(), QUIET_SEARCH)));
            self.press(ESC, QUIET_SEARCH);
        }
        times
    }

    fn peak_mb(&self) -> u64 {
        self.child.process_id().map_or(0, peak_memory)
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

type Task = fn(&mut Editor) -> Vec<Duration>;

pub fn frames(bench: &Bench) {
    heading("The editor: medians, with the 99th percentile in brackets");
    let places = [bench.records, SMALL].map(|count| bench.vocabulary(Shape::Places, count));
    let names = [bench.records / 5, SMALL].map(|count| bench.vocabulary(Shape::Names, count));
    let first_frames =
        |path: &Path, at| (0..40).map(|_| Editor::open(bench, path, at).first_frame).collect();
    let [large, small] = places.each_ref().map(|path| first_frames(path, FIRST_ID + SMALL - 1));
    report("first frame", large, Some(small));
    let tasks: [(&str, &[_; 2], Task); 4] = [
        ("scrolling", &names, Editor::scroll),
        ("opening the parent of most names", &names, |editor| editor.back_and_forth(RIGHT, LEFT)),
        ("jumping to its end", &names, |editor| {
            editor.press(RIGHT, QUIET);
            editor.back_and_forth(END, HOME)
        }),
        ("each letter of a search", &places, |editor| editor.search(&["mermon", "lake", "mermno"])),
    ];
    for (work, vocabularies, task) in tasks {
        let [(large, peak), (small, _)] = vocabularies.each_ref().map(|path| {
            let mut editor = Editor::open(bench, path, FIRST_ID);
            (task(&mut editor), editor.peak_mb())
        });
        report(&format!("{work}, peak {peak} MB"), large, Some(small));
    }
    if let Some(aat) = aat().map(|sheet| bench.loaded(&sheet)) {
        report("the AAT: first frame", first_frames(&aat, 300_263_722), None);
        let mut editor = Editor::open(bench, &aat, 300_263_722);
        let steps = (0..40).map(|_| editor.press(DOWN, QUIET)).collect();
        report("the AAT: scrolling", steps, None);
        report(
            "the AAT: each letter of a search",
            editor.search(&["stained", "chairs", "porcelian"]),
            None,
        );
    }
}

fn report(work: &str, times: Vec<Duration>, on_small: Option<Vec<Duration>>) {
    let tail = |times: &Vec<Duration>| shown(percentile(times.clone(), 99));
    let small =
        on_small.map(|times| (format!("25,000 records ({})", tail(&times)), percentile(times, 50)));
    let beside = small.as_ref().map(|(name, median)| (name.as_str(), *median));
    row(&format!("{work} ({})", tail(&times)), percentile(times, 50), beside);
}
