//! A real thesaurus whose parents are the AAT's.

use super::*;
use crate::support::corpus;

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn silknow_has_candidates_only_under_the_gaps_in_its_own_file() {
    let desk = Desk::new();
    let report = desk.json(&["import", &corpus("skos/silknow.ttl.gz")]);
    assert_eq!([&report["created"], &report["candidates"]], [666, 4]);
    desk.write("aat.csv", "id,term,parent_id\n300254388,animal husbandry,300264090\n");
    desk.ok(&words("--db ./aat.db import aat.csv --profile aat"));
    desk.ok(&words("reference add ./aat.db"));
    assert!(desk.ok(&["tree"]).contains("  animal husbandry [AAT 300254388]\n    Sericulture"));
}
