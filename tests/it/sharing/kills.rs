//! `kill -9` at random moments. `BROADER_KILLS` sets how many: a fifth for each kind of work here,
//! and a fifth for upgrades, whose test is beside their code.

use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use super::interruption::{EDIT, FIRST_LOAD, HOLD, Interruption, LOAD, MERGE, RELEASE};
use super::{Random, names_in, setting};

fn kill_during(commands: &[&'static [&'static str]]) {
    let wanted = setting("BROADER_KILLS", 20) / 5 / commands.len() as u64;
    for command in commands {
        let (work, mut random) = (Interruption::of(command), Random::new(0));
        let (mut span, mut there, mut absent) = (work.duration, 0, 0);
        while there + absent < wanted {
            let folder = work.lay_out(&work.desk.path("trial"));
            let mut running = work.command(&folder);
            let mut child = running.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            std::thread::sleep(span.mul_f64(random.below(1000) as f64 / 1000.0));
            child.kill().unwrap();
            // The span follows the machine's load, so that kills go on reaching the last moments.
            if child.wait().unwrap().signal().is_none() {
                span = span.mul_f64(0.9);
                continue;
            }
            span = span.mul_f64(1.03);
            *(if work.judge(&folder) { &mut there } else { &mut absent }) += 1;
            let mut left = names_in(&folder).into_iter().map(|name| folder.join(name));
            let bulk = left.find(|path| !path.ends_with("out") && path.is_dir() && is_bulky(path));
            assert_eq!(bulk, None, "the next run removes what a killed one left");
        }
        println!("{command:?}: {wanted} kills, {there} wholly there, {absent} wholly absent");
    }
}

fn is_bulky(folder: &std::path::Path) -> bool {
    names_in(folder).iter().any(|name| folder.join(name).metadata().unwrap().len() > 1000)
}

#[test]
fn a_killed_edit_is_wholly_there_or_wholly_absent() {
    kill_during(&[EDIT, HOLD]);
}

#[test]
fn a_killed_merge_is_wholly_there_or_wholly_absent() {
    kill_during(&[MERGE]);
}

#[test]
fn a_killed_load_is_wholly_there_or_wholly_absent() {
    kill_during(&[LOAD, FIRST_LOAD]);
}

#[test]
fn a_killed_release_is_wholly_there_or_wholly_absent() {
    kill_during(&[RELEASE]);
}
