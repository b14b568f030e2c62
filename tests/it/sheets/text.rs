//! Outlines and tagged text.

use super::{ARTS, changes, each, hierarchy, loaded};
use crate::support::Desk;

#[test]
fn outlines_and_tagged_entries_give_the_same_hierarchy() {
    let files = [
        "arts\n  painting\n    fresco\n    oil\n  sculpture\ntools\n",
        "arts\r\n\tpainting\r\n\t\tfresco\r\n\t\toil\r\n\r\n\tsculpture\r\ntools",
        "- arts\n  - painting\n    * fresco\n    * oil\n  - sculpture\n- tools\n",
        "arts\n.painting\n..fresco\n..oil\n.sculpture\ntools\n",
        "arts\n-painting\n--fresco\n--oil\n-sculpture\ntools\n",
        "arts\n- painting\n-- fresco\n-- oil\n- sculpture\ntools\n",
        "# arts\n## painting\n### fresco\n### oil\n## sculpture\n# tools\n",
        "1. arts\n1.1 painting\n1.1.1 fresco\n1.1.2 oil\n1.2 sculpture\n2. tools\n",
        "arts\n├── painting\n│   ├── fresco\n│   └── oil\n└── sculpture\ntools\n",
        "arts\n  NT painting\n     sculpture\n\npainting\n  BT arts\n  NT fresco\n  NT oil\n\ntools\n",
        "arts\nNT: painting\nNT: sculpture\n\nfresco\nBT: painting\n\noil\nBT: painting\n\ntools\n",
        "arts\n\tNT\tpainting\n\tNT\tsculpture\npainting\n\tNT\tfresco\n\t\toil\ntools\n",
        "arts\n  NT1 painting\n    NT2 fresco\n    NT2 oil\n  NT1 sculpture\n\ntools\n",
        "arts\n  nt painting\n  nt sculpture\n\npainting\n  nt fresco\n  nt oil\n\ntools\n",
        "arts\n  NT painting; sculpture\n\npainting\n  NT fresco; oil\n\ntools\n",
        "arts\n  TS painting\n  TS sculpture\npainting\n  TS fresco\n  TS oil\ntools\n",
        "TERM: arts\nNT: painting\nNT: sculpture\n\nTERM: painting\nNT: fresco\nNT: oil\n\nTERM: tools\n",
    ];
    for file in files {
        let desk = loaded("terms.txt", file);
        assert_eq!(hierarchy(&desk), ARTS, "{file}");
        assert_eq!(changes(&desk, &["terms.txt"]), (0, 0), "{file}");
    }
}

#[test]
fn tags_give_variants_notes_and_relationships() {
    let file = "banks (finance)\n  SN Where money\n     IN short is kept.\n  UF lenders\n  RT coins\n\n\
                coins\n\ncounting houses USE banks (finance)\n\nlenders\n  USE banks (finance)\n";
    let desk = loaded("terms.txt", file);
    assert_eq!(desk.json(&["stats"])["records"], 2);
    let banks = desk.show(desk.find("counting houses"));
    assert_eq!(each(&banks["terms"], "text"), ["banks", "lenders", "counting houses"]);
    assert_eq!(each(&banks["notes"], "text"), ["Where money IN short is kept."]);
    assert_eq!(each(&banks["related"], "id"), [desk.find("coins")]);
    let written = desk.ok(&["export", "--format", "text"]);
    assert!(written.contains("counting houses\n  USE banks (finance)\n"), "{written}");
}

#[test]
fn a_whole_name_wins_over_a_term_with_a_qualifier() {
    let desk = loaded("terms.txt", "Paris\n\nParis (Texas)\n\nLutetia\n  USE Paris\n");
    assert_eq!(
        desk.json(&["search", "Lutetia"])[0]["label"],
        desk.json(&["search", "Paris"])[0]["label"]
    );
    assert_eq!(hierarchy(&desk), "Paris, Paris (Texas)");
}

#[test]
fn an_outline_is_written_as_it_was_read() {
    let file = "arts\n  <by medium>\n    ink\n      sepia\nscience\n  ink\n    sepia\n";
    let desk = loaded("terms.txt", file);
    assert_eq!(desk.json(&["stats"])["records"], 5);
    assert_eq!(desk.ok(&["export", "--format", "text", "--layout", "outline"]), file);
}

#[test]
fn prose_is_not_taken_for_a_vocabulary() {
    let desk = Desk::new();
    let letter = "Dear Jo,\n\nHere is the list that you asked for last week.\n\
                  I hope that it is of some use to you.\n\nYours, Sam\n";
    desk.write("letter.txt", letter);
    assert!(desk.fails(1, &["import", "letter.txt"]).contains("letter.txt"));
}
