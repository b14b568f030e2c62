//! From a contributor's file to the second release, without a command line.

use super::{Editor, key, leave, open_as, small, terms};
use crate::support::Desk;
use crate::terminal::Terminal;

const SMITH: &str = "term,parent\noak,wood\nred oak,oak\nstained glas,glass\ntimber,materials\n";

#[track_caller]
fn release(supervisor: &mut Terminal, name: &str) {
    supervisor.send("R").wait_for("the year is usual").enter(name);
    supervisor.answer("[ Yes (y) ]", "y");
}

/// Each row as its kind of change, ID and successor.
fn changes(desk: &Desk, folder: &str) -> Vec<String> {
    let table = desk.read(&format!("{folder}/changes.csv"));
    let mut rows = csv::Reader::from_reader(table.as_bytes());
    let row = |row: csv::StringRecord| format!("{} {} {}", &row[0], &row[1], &row[3]);
    let mut rows: Vec<_> = rows.records().map(|own| row(own.unwrap()).trim().to_owned()).collect();
    rows.sort();
    rows
}

fn id_map(desk: &Desk, folder: &str) -> Vec<String> {
    desk.read(&format!("{folder}/id-map.csv")).lines().skip(1).map(String::from).collect()
}

#[test]
fn an_editor_and_a_supervisor_work_through_two_releases() {
    let desk = small();
    desk.write("smith.csv", SMITH);
    let (mut kim, mut sam) = (open_as(&desk, "kim", "6"), open_as(&desk, "sam", "3"));

    kim.send("I").wait_for("Choose a file").enter("smith").wait_for("4 will wait as candidates");
    kim.send("y").wait_for("Who contributed").enter("SMITH");
    kim.answer("If it is loaded: 4 records created", "y").wait_for("4 candidates to decide on");
    let queue = desk.json(&["triage"]);
    let [oak, red_oak, misspelt, timber] = [0, 1, 2, 3].map(|at| queue[at]["id"].to_string());
    kim.send("y").wait_for("Triage · 4 candidates");
    kim.send("aaba").wait_for("No candidate is waiting");
    assert_eq!(desk.show(&red_oak)["parent_key"].to_string(), oak);
    assert_eq!(desk.show(&oak)["review_status"], "AC");
    assert_eq!(terms(&desk, "5"), ["stained glass", "stained glas"]);

    leave(&mut kim).send("M").wait_for("Merge wood [6] with").enter("timber");
    kim.answer("is dominant", "y").wait_for("✓ Merge timber");
    let wood = desk.find("wood");
    assert_eq!(terms(&desk, &wood), ["wood", "timber"]);

    kim.send("S").wait_for("open     materials").send("F").answer("Consult your supervisor", "y");
    kim.wait_for("finished materials");
    sam.send("S").wait_for("FN by kim");
    leave(&mut kim).shows_record(&wood).send("n").wait_for("Scope Note ·").send("From trees.");
    kim.send(key::ctrl('s')).wait_for("✓ Edit wood");

    sam.wait_for("stale    materials").send("A").wait_for("The FN on materials [3] is stale");
    assert_eq!(desk.show(3)["review_status"], "FN");
    sam.send(key::ENTER).wait_for("since its sign-off").wait_for("Scope Note: From trees.");
    sam.send(key::ESC).wait_for("stale    materials");
    kim.send("S").wait_for("stale    materials").send("A").wait_for("supervisor");
    kim.send("F").answer("Consult your supervisor", "y").wait_for("finished materials");
    sam.wait_for("finished materials").send("A").answer("Consult your supervisor", "y");
    sam.wait_for("approved materials");

    assert_eq!(desk.show(&oak)["published_status"], "N");
    release(&mut sam, "2026");
    sam.wait_for("and a manifest to").wait_for("to renew materials");
    assert_eq!(desk.show(&oak)["published_status"], "P");
    let mut map = vec![format!("6,{wood}"), format!("{misspelt},5"), format!("{timber},{wood}")];
    assert_eq!(id_map(&desk, "release-2026"), map);

    // The second year: a merge of published records, a move, a retirement and a new record.
    leave(&mut kim).send("/").enter(&oak).shows_record(&oak);
    kim.send("M")
        .wait_for("] with")
        .enter(&red_oak)
        .answer("is dominant", "y")
        .wait_for("✓ Merge red");
    let oaks = desk.find("oak");
    kim.send("/").enter("5").shows_record("5").send("m").wait_for("Move stained").enter("3");
    kim.wait_for("✓ Move").send("/").enter("4").shows_record("4");
    kim.send("D")
        .answer("goes out of use", "y")
        .enter("5")
        .answer("Confirm", "y")
        .wait_for("✓ Retire");
    kim.send("/").enter("3").shows_record("3").send("a").enter("stone").wait_for("✓ Add stone");
    let stone = desk.find("stone");

    sam.wait_for("stale    materials").send(key::ENTER).wait_for("1 of 4");
    sam.send("P").answer("gives both FN and AP", "y").wait_for("approved materials");
    release(&mut sam, "2027");
    sam.wait_for("release-2027.");
    let mut expected = vec![
        format!("merged {oak} {oaks}"),
        format!("merged {red_oak} {oaks}"),
        "moved 5".to_owned(),
        format!("new {stone}"),
        "retired 4 5".to_owned(),
    ];
    expected.sort();
    assert_eq!(changes(&desk, "release-2027"), expected);
    map.splice(1..1, [format!("{oak},{oaks}"), format!("{red_oak},{oaks}")]);
    assert_eq!(id_map(&desk, "release-2027"), map);

    sam.wait_for("to renew materials").send("T").answer("renewing a sign-off", "y");
    sam.wait_for("approved materials");
}

#[test]
fn a_release_that_check_blocks_leads_to_the_errors_and_writes_nothing() {
    let desk = Desk::with_profile("aat");
    let glass = desk.add("glass", "300264091");
    let mut sam = open_as(&desk, "sam", &glass);
    sam.send("R").wait_for("The first release").enter("2026");
    sam.answer("Nothing was released", "y").wait_for("Check · 1 error");
    assert!(!desk.path("release-2026").exists());
    assert_eq!(desk.show(&glass)["published_status"], "N");
}
