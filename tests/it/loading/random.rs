//! Random sheets, with loops and gaps, loaded over one another between edits by hand.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::json;

use super::*;

const IDS: std::ops::Range<u32> = 100..108;

#[derive(Clone, Debug)]
enum Step {
    Load(String, &'static [&'static str]),
    AddTerm(u32),
    /// A command that the rules may well refuse.
    Try(String),
}

fn sheet() -> impl Strategy<Value = String> {
    let link = || {
        prop::option::weighted(0.6, IDS)
            .prop_map(|id| id.map(|id| id.to_string()).unwrap_or_default())
    };
    let row = ("[ab]", link(), link(), link(), "(x|y|x\\|y)?", "(One|Two)?");
    prop::collection::btree_map(IDS, row, 2..8).prop_map(|rows| {
        let line = |(id, (term, parent, other, related, variants, note))| {
            format!("{id},{term} {id},{parent},{other},{related},{variants},{note}\n")
        };
        let lines: String = rows.into_iter().map(line).collect();
        format!("id,term,parent_id,other_parent_ids,related_ids,altLabel,scope_note\n{lines}")
    })
}

fn step() -> impl Strategy<Value = Step> {
    let options: Vec<&[&str]> =
        vec![&[], &[], &["--overwrite"], &["--candidates", "--contributor", "MUS"]];
    let commands = vec![
        "move A --to B",
        "merge A B --keep-id",
        "merge A B",
        "link A --related B",
        "delete A",
        "move A --to temp.parent",
    ];
    prop_oneof![
        3 => (sheet(), prop::sample::select(options)).prop_map(|(sheet, options)| Step::Load(sheet, options)),
        1 => IDS.prop_map(Step::AddTerm),
        2 => (prop::sample::select(commands), IDS, IDS).prop_map(|(command, a, b)| {
            Step::Try(command.replace('A', &a.to_string()).replace('B', &b.to_string()))
        }),
    ]
}

proptest! {
    #![proptest_config(Config { cases: 16, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 60, ..Config::default() })]

    #[test]
    fn a_second_load_changes_nothing_and_local_terms_survive(first in sheet(), steps in prop::collection::vec(step(), 4..9)) {
        let desk = loaded(&first);
        let mut typed: Vec<(u32, String)> = Vec::new();
        for step in steps {
            match step {
                Step::Load(sheet, options) => {
                    desk.load_sheet(&sheet, options);
                    assert_changes_nothing(&desk, &sheet, options);
                    for (id, term) in &typed {
                        prop_assert!(terms(&desk.show(id)).contains(term));
                    }
                }
                Step::AddTerm(id) if desk.run(&["show", &id.to_string()]).code == 0 => {
                    typed.push((id, format!("ours {}", typed.len())));
                    let mut terms = desk.show(id)["terms"].clone();
                    terms.as_array_mut().unwrap().push(json!({"text": typed.last().unwrap().1}));
                    desk.edit(&id.to_string(), json!({"terms": terms}));
                }
                Step::AddTerm(_) => {}
                Step::Try(command) => {
                    desk.run(&command.split(' ').chain(["--yes"]).collect::<Vec<_>>());
                    typed.retain(|(id, _)| desk.run(&["show", &id.to_string()]).code == 0);
                }
            }
        }
    }
}
