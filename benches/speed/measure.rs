//! Timing whole processes, and printing the results as rows of a table.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// How often a short command is run. Its median counts.
const RUNS: usize = 41;

#[derive(Clone, Copy)]
pub struct Cost {
    pub time: Duration,
    pub peak_mb: u64,
}

/// One run of a long command, which must succeed.
pub fn once(command: &mut Command) -> Cost {
    let start = Instant::now();
    let errors = tempfile::NamedTempFile::new().unwrap();
    command.stdout(Stdio::null()).stderr(errors.reopen().unwrap());
    let mut child = command.spawn().unwrap();
    let mut peak_mb = 0;
    let status = loop {
        peak_mb = peak_mb.max(peak_memory(child.id()));
        match child.try_wait().unwrap() {
            Some(status) => break status,
            None => std::thread::sleep((start.elapsed() / 200).min(Duration::from_millis(20))),
        }
    };
    assert!(status.success(), "{command:?}: {}", std::fs::read_to_string(errors.path()).unwrap());
    Cost { time: start.elapsed(), peak_mb }
}

/// The most resident memory that a running process has had, in MB. Zero where there is no `/proc`.
pub fn peak_memory(process: u32) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    line.and_then(|line| line.split_whitespace().next()?.parse::<u64>().ok()).unwrap_or(0) / 1_000
}

/// The median time of each short command. They take turns, so that a busy moment hits all alike.
pub fn medians<const N: usize>(mut commands: [Command; N]) -> [Duration; N] {
    let mut times: [Vec<Duration>; N] = std::array::from_fn(|_| Vec::new());
    for _ in 0..RUNS {
        for (command, times) in commands.iter_mut().zip(&mut times) {
            let start = Instant::now();
            let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap();
            times.push(start.elapsed());
            assert!(status.success(), "{command:?}");
        }
    }
    times.map(|times| percentile(times, 50))
}

pub fn percentile(mut times: Vec<Duration>, percent: usize) -> Duration {
    times.sort();
    times[(times.len() - 1) * percent / 100]
}

pub fn shown(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds >= 1.0 => format!("{seconds:.1} s"),
        seconds if seconds >= 0.1 => format!("{:.0} ms", seconds * 1e3),
        seconds => format!("{:.1} ms", seconds * 1e3),
    }
}

pub fn heading(title: &str) {
    println!("\n## {title}\n\n| work | measured | beside | ratio |\n| --- | --- | --- | --- |");
}

/// `beside` is a baseline's name and time, if it could be run.
pub fn row(work: &str, time: Duration, beside: Option<(&str, Duration)>) {
    let (baseline, ratio) = beside.map_or_else(Default::default, |(name, other)| {
        let ratio = time.as_secs_f64() / other.as_secs_f64();
        let ratio =
            if ratio < 0.05 { format!("1/{:.0}", 1.0 / ratio) } else { format!("{ratio:.2}") };
        (format!("{name}: {}", shown(other)), ratio)
    });
    println!("| {work} | {} | {baseline} | {ratio} |", shown(time));
}

pub fn cost_row(work: &str, cost: Cost, beside: Option<(&str, Duration)>) {
    row(&format!("{work} (peak {} MB)", cost.peak_mb), cost.time, beside);
}
