//! The editor at the far end of a real SSH link.

use super::machine::Machine;
use super::restricted::{ACCOUNT, service};
use super::server::Server;
use crate::terminal::{eventually, key};

const HALF: &str = "Containers for liquids, often with a";

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn two_people_work_over_ssh_and_one_link_is_cut_in_mid_sentence() {
    let server = Server::start(Machine::with_vocabulary(), &["sam", "kim"]);
    let machine = &server.machine;
    machine.ok("sam", "broader share --group editors && cp sam.key.pub ~/authorized_keys");
    machine.ok("kim", "cp kim.key.pub ~/authorized_keys");
    let editor = "../broader --db ../team/aat.db open 3";
    let (mut sam, mut kim) =
        (server.log_in("sam", "sam", editor), server.log_in("kim", "kim", editor));
    sam.wait_for("sam (supervisor)");
    kim.wait_for("kim (editor)").send("n").wait_for("[ Save ]").send(HALF).wait_for(HALF);

    sam.send("a").wait_for("[ Save ]").send("jugs").send(key::ENTER).wait_for("✓ Add");
    kim.send(" spo").wait_for(&format!("{HALF} spo")).kill();
    assert!(eventually(|| server.programs_running() == 1), "the editor outlived its link");
    sam.send("A").wait_for("[ Save ]").send("urns").send(key::ENTER).wait_for("urns (vessels)");

    let mut kim = server.log_in("kim", "kim", editor);
    kim.wait_for("A draft").send("y").wait_for("[ Save ]").send("ut.").send(key::ENTER);
    kim.wait_for("✓ Edit").send("e").wait_for("[ Save ]").send(" and vats").send(key::ENTER);
    sam.wait_for("urns (vessels and vats)");
    kim.wait_gone("[ Save ]");
    for person in [&mut sam, &mut kim] {
        assert_eq!(person.send("q").wait_exit(), Some(0));
        assert!(person.is_restored());
    }
    assert!(machine.ok("ann", "broader show 3").contains(&format!("{HALF} spout.")));
    assert_eq!(machine.ok("ann", "broader log --by kim --json").matches("\"kim\"").count(), 2);
    machine.ok("ann", "broader verify");
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn people_who_share_an_account_keep_their_own_drafts() {
    let server = service();
    let mut kim = server.log_in("kim", ACCOUNT, "open 3");
    kim.wait_for("kim (editor)").send("n").wait_for("[ Save ]").send(HALF).wait_for(HALF).hang_up();
    assert!(eventually(|| server.programs_running() == 0), "the editor outlived its link");
    let mut sam = server.log_in("sam", ACCOUNT, "");
    assert!(!sam.wait_for("sam (supervisor)").screen().contains("A draft"));
    server.log_in("kim", ACCOUNT, "").wait_for("A draft").send("y").wait_for(HALF);
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn a_question_goes_from_an_editor_on_ssh_to_the_supervisor_and_on_to_a_release() {
    let server = Server::start(Machine::with_vocabulary(), &["sam", "kim"]);
    let machine = &server.machine;
    machine.ok("sam", "broader share --group editors && cp sam.key.pub ~/authorized_keys && broader add jugs --parent 3");
    machine.ok("kim", "cp kim.key.pub ~/authorized_keys");
    let mut kim = server.log_in("kim", "kim", "../broader --db ../team/aat.db open 4");
    let mut sam = server.log_in("sam", "sam", "../broader --db ../team/aat.db open 3");
    sam.wait_for("sam (supervisor)");

    kim.wait_for("kim (editor)")
        .send("srv\r")
        .wait_for("Consult your supervisor")
        .send("a")
        .wait_for("[ Send ]")
        .send("Checked twice\r")
        .wait_for("✓ Asked");
    sam.wait_for("Inbox 1")
        .send("i")
        .wait_for("Checked twice")
        .send("rAgainst what?\r")
        .wait_for("Returned to kim");
    kim.wait_for("Inbox 1")
        .send("i")
        .wait_for("Against what?")
        .send("e")
        .wait_for("[ Send ]")
        .send(", in Grove\r");
    sam.wait_for("Checked twice, in Grove")
        .wait_for("What it would do now")
        .send("a")
        .wait_for("✓ Approved");
    kim.wait_for("sam approved it")
        .send("Dq")
        .wait_for("RV Reviewed")
        .send("nFor poring.\r")
        .wait_for("✓ Edit");

    sam.send("qZ\r").wait_for("2 to see").send(" ").wait_for("For poring.").send("bPouring?\r");
    sam.wait_for("1 open thread").send("n").wait_for("Nothing was changed");
    kim.wait_for("# sam: Pouring?")
        .send("n")
        .wait_for("[ Save ]")
        .send("\x7f\x7f\x7f\x7f\x7furing.\r")
        .wait_for("For pouring.");
    kim.wait_gone("[ Save ]")
        .send("i")
        .wait_for("sam wrote")
        .send("x")
        .wait_for("is resolved")
        .send("qh")
        .wait_for("Subject_ID 3");
    kim.send("sfn\r").wait_for("1 unreviewed record").send("y").wait_for("FN Finished");
    sam.wait_for("1 to see")
        .send("G")
        .wait_for("when you looked")
        .send(" ")
        .wait_for("you may decide")
        .send("y")
        .wait_for("Sections 1/1");
    kim.wait_for("AP Approved");
    sam.send("qR").wait_for("The first release").send("first\r").wait_for("Yes (y)");
    assert!(!sam.screen().contains("Still open"));
    sam.send("y").wait_for("and a manifest");
    assert!(machine.ok("ann", "broader show 4 --json").contains(r#""published_status": "P""#));
}
