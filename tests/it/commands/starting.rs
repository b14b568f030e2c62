//! Making and choosing a vocabulary, the samples, and the help.

use crate::support::Desk;

#[test]
fn init_makes_a_vocabulary_once_and_only_from_sound_options() {
    Desk::new().plays(
        r#"
        $ broader stats
        error: ./vocabulary.db: there is no vocabulary here
        hint: ...`broader init`...
        [exit 1]
        $ broader init --profile att
        error: There is no profile "att"
        hint: Use aat, ulan, tgn, rad, thesaurus, or the name of a profile file.
        [exit 2]
        $ broader init --profile aat --first-id 7
        error: The vocabulary can't be made: the first ID, 7, must lie between 300000000 and 599999999
        ...
        [exit 2]
        $ broader init --base-uri "not a URI"
        [exit 2]
        $ broader init --dry-run && test ! -e vocabulary.db
        $ broader init --code SUBJ --first-id 100 --base-uri https://example.org/subjects
        Made ./vocabulary.db, with the thesaurus profile. Its supervisor is sam.
        To open it: broader --db ./vocabulary.db
        $ broader add glass --parent root
        Done: Add glass under Root [100], as 102 (operation 2)
        $ broader init
        error: ./vocabulary.db: this file already exists
        hint: A vocabulary is never overwritten. Choose another name with --db.
        [exit 1]
        $ broader show https://example.org/subjects/102
        glass [SUBJ 102]
        ...
        "#,
    );
}

#[test]
fn a_bare_name_is_in_the_data_folder_and_the_only_vocabulary_needs_none() {
    Desk::new().plays(
        r#"
        $ export BROADER_DB=
        $ broader stats
        error: No vocabulary is chosen
        hint: Name one with --db, or make one: `broader init --sample`.
        [exit 1]
        $ printf 'term,parent\nglass,\n' > 'My Terms.csv' && broader import 'My Terms.csv'
        Loading into my-terms. To choose another, use --db.
        ...
        $ broader search glass
        glass [THES ...]
        $ broader init --db places --profile tgn && test -f home/.local/share/broader/places.db
        $ broader search glass
        error: No vocabulary is chosen
        hint: Name one with --db. Yours are my-terms, places.
        [exit 1]
        $ broader init --sample --profile ulan
        $ broader vocabularies
          my-terms      thesaurus  ...
          places        tgn        ...
        * sample-names  ulan       ...
        $ broader search wor --all
        sample-names: <workshops> [SAMPLE ...]  -- not for indexing
        places: World [TGN 7029392]  -- not for indexing
        ...
        "#,
    );
}

#[test]
fn each_sample_is_marked_and_keeps_the_rules() {
    for profile in ["aat", "ulan", "tgn", "rad", "thesaurus"] {
        let desk = Desk::new();
        desk.ok(&["init", "--sample", "--profile", profile]);
        // Some notes are left for a newcomer to write.
        let findings = desk.value("check");
        assert!(
            findings.as_array().unwrap().iter().all(|own| own["rule"] == "no-scope-note"),
            "{findings}"
        );
        desk.ok(&["verify"]);
        for record in desk.value("list").as_array().unwrap() {
            assert!(record["label"].as_str().unwrap().contains("[SAMPLE "), "{record}");
            assert!(record["uri"].as_str().unwrap().starts_with("urn:broader:sample:"), "{record}");
        }
        assert!(desk.ok(&["sections"]).contains("finished"), "{profile}");
        assert!(desk.ok(&["triage"]).contains("[SAMPLE "), "{profile}");
        let tree = desk.ok(&["tree"]);
        assert!(profile == "rad" || tree.contains(" [N]") && tree.contains(" <"), "{tree}");
    }
}

fn commands_under(desk: &Desk, path: &[&str]) -> Vec<String> {
    let help = desk.ok(&[path, &["--help"]].concat());
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let named = listed.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    named
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .map(String::from)
        .collect()
}

/// Every command, and every action of one.
pub fn all_commands(desk: &Desk) -> Vec<String> {
    let with_actions = |name: String| {
        let actions =
            commands_under(desk, &[&name]).into_iter().map(|action| format!("{name} {action}"));
        actions.chain([name.clone()]).collect::<Vec<_>>()
    };
    commands_under(desk, &[]).into_iter().flat_map(with_actions).collect()
}

#[test]
fn every_command_has_examples_that_parse_and_a_place_in_the_manuals() {
    let desk = Desk::new();
    let (commands, man) = (all_commands(&desk), desk.ok(&["man"]));
    let reference = include_str!("../../../docs/commands.md");
    assert!(commands.len() > 60, "{commands:?}");
    for command in commands {
        assert!(man.contains(&format!(".SS broader {command}\n")), "{command}");
        assert!(reference.contains(&format!("`{command}")), "docs/commands.md lacks {command}");
        let help = super::fed(&mut desk.typed(&format!("{command} --help")), "").out;
        let examples: Vec<_> =
            help.lines().filter_map(|line| line.strip_prefix("  broader ")).collect();
        assert!(examples.iter().any(|example| example.contains(&command)), "{help}");
        for example in examples {
            // With no vocabulary to keep to, --restricted stops a command once it has been parsed.
            let line = format!("--restricted {}", example.split(['|', '>']).next().unwrap());
            let ran = super::fed(desk.typed(&line).env_remove("BROADER_DB"), "");
            assert!(!ran.err.contains("--help"), "{example}: {ran:#?}");
        }
    }
}

#[test]
fn completions_know_the_options_of_each_command() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish"] {
        assert!(desk.ok(&["completions", shell]).contains("replaced-by"), "{shell}");
    }
    desk.fails(2, &["completions", "dos"]);
}

#[test]
fn wrong_usage_is_told_from_failure() {
    super::small().plays(
        r#"
        $ broader serach glass
        error: unrecognized subcommand 'serach'
          tip: ...'search'...
        ...
        [exit 2]
        $ broader status 5 OK
        error: ..."OK" is not a Review Status; use one of NC, NW, AC, HD, IP, RV, FN, AP
        ...
        [exit 2]
        $ broader search glass --type Z
        error: "Z" is not a record type here
        hint: Use one of: C Concept, H Hierarchy Name, G Guide Term, F Facet.
        [exit 2]
        $ broader link 5
        [exit 2]
        $ broader merge 5
        [exit 2]
        $ broader tree --depth -1
        [exit 2]
        $ broader search glass --lang french
        [exit 2]
        $ broader list --changed-since yesteryear
        error: "yesteryear" is not a date
        ...
        [exit 2]
        $ echo text > notes.txt; broader --db notes.txt stats
        error: ...notes.txt: this is not a vocabulary file
        ...
        [exit 1]
        "#,
    );
}
