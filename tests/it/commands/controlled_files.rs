//! `source`, `contributor`, `user` and `profile`, and the care of the file.

use super::small;

#[test]
fn sources_are_kept_cited_renamed_and_merged() {
    small().plays(
        r#"
        $ broader source add ITREN --title "Italian Renaissance Art" --date 1994 --type M
        $ broader source add ITRENN --author Adams && broader cite 5 --source ITRENN --page 14
        $ broader source delete ITRENN
        refused: ITRENN is in use in 1 record, such as stained glass [5] (rule 10, Sources)
        ...
        [exit 3]
        $ broader source merge ITRENN --into itren && broader source edit ITREN --rename ADAMS --edition 2nd
        $ broader source
        ADAMS  Adams. Italian Renaissance Art. 2nd. 1994
        $ broader source show adams
        ADAMS
        Title             Italian Renaissance Art
        ...
        Cited by          1 record
        $ broader source cited ADAMS
        NW  stained glass (glass, materials) [THES 5]
        $ broader source list baroque
        [exit 1]
        "#,
    );
}

#[test]
fn contributors_and_users_are_listed() {
    small().plays(
        r#"
        $ broader contributor add SMITH --name Smith && broader contributor edit smith --name "Smith Museum"
        $ broader contributor
        SMITH  Smith Museum
        VP     Vocabulary Program (default)
        $ echo '{"contributors": ["VP", "SMITH"]}' | broader edit 6 --from - --yes
        $ broader contributor credited SMITH
        NW  wood (materials) [THES 6]
        $ broader contributor delete SMITH
        [exit 3]
        $ broader user add lee --role supervisor --user kim
        [exit 3]
        $ broader user remove sam
        refused: The last supervisor can't be removed (rule on roles)
        ...
        [exit 3]
        $ broader user
        kim  editor
        sam  supervisor
        $ broader user remove kim > /dev/null && broader user whoami --user kim
        kim (reader)
        "#,
    );
}

#[test]
fn a_profile_is_printed_extended_and_loaded_back() {
    small().plays(
        r#"
        $ broader profile show > mine.toml && printf '[[record_types]]\ncode = "X"\nname = "Extra"\n' >> mine.toml
        $ broader profile load mine.toml --user kim
        [exit 3]
        $ broader profile load mine.toml && broader add oak --parent 6 --type extra
        $ broader profile types | tail -1
        X  Extra
        $ broader profile relationships | grep ^2811
        2811  preceded  ... (the other side: 2812 followed)
        $ broader --db ./other.db init --profile mine.toml && broader --db ./other.db profile types | grep Extra
        $ echo 'name = 3' | broader profile load -
        error: standard input: ...
        ...
        [exit 1]
        "#,
    );
}

#[test]
fn nothing_that_is_written_out_replaces_a_vocabulary_or_half_replaces_a_file() {
    small().plays(
        r#"
        $ broader backup copy.db
        Copied the vocabulary, with its history, to copy.db (...).
        $ broader backup copy.db
        [exit 1]
        $ broader export --format csv -o copy.db
        error: copy.db: this file belongs to a vocabulary, and would be overwritten
        ...
        [exit 1]
        $ broader export --format csv -o vocabulary.db-wal
        [exit 1]
        $ broader --db copy.db verify
        The file is sound: 6 records read, and no fault.
        $ echo precious > out.csv; broader export -o out.csv --layout wrong
        [exit 2]
        $ cat out.csv; ls -A | grep -c partial
        precious
        0
        [exit 1]
        $ broader export -o out.doc
        error: The name out.doc tells no format
        ...
        [exit 2]
        $ broader export -o missing/out.csv
        error: missing/out.csv: no such file or folder
        ...
        [exit 1]
        $ broader add pine --parent temp.parent > /dev/null && broader export -o out.csv.gz
        Wrote 4 records to out.csv.gz as CSV.
        Candidates were left out. To have them too, add --with-candidates.
        $ broader export --format csv > plain.csv && gunzip -c out.csv.gz | cmp - plain.csv
        "#,
    );
}
