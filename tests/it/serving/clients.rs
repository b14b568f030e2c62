//! Other people's clients, which `tests/clients.py` drives.

use super::*;
use crate::support::corpus;

fn drive(served: &Served, client: &str, arguments: &[&str]) {
    let mut python = std::process::Command::new("python3");
    python
        .args(["tests/clients.py", client, &format!("http://{}", served.address)])
        .args(arguments);
    let ran = python.env("no_proxy", "127.0.0.1").output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn skosmos_client_and_chromium_find_their_way() {
    let desk = desk();
    let (id, served) = (add_hostile(&desk), Served::new(&desk, &[]));
    drive(&served, "skosmos", &[]);
    drive(&served, "chromium", &[&id, HOSTILE]);
}

#[test]
#[cfg_attr(not(all(system, corpus)), ignore = "needs BROADER_SYSTEM_TESTS and BROADER_CORPUS")]
fn openrefine_reconciles_against_the_aat_and_every_reply_fits_its_schema() {
    let desk = Desk::new();
    desk.ok(&["import", "--profile", "aat", &corpus("getty/aat.csv.gz")]);
    let served = Served::new(&desk, &[]);
    drive(&served, "schemas", &[&corpus("standards/reconciliation-0.2")]);
    drive(&served, "openrefine", &[&corpus("gold/met-objects.csv")]);
}
