//! The table of commands, each with a line of help and an example.

mod add;
mod care;
mod check;
mod contributor;
mod edit;
mod export;
mod hierarchy;
mod history;
mod import;
mod init;
mod list;
mod manual;
mod map;
mod matching;
mod merge;
mod open;
mod profile;
mod reference;
mod release;
mod remove;
mod replace;
mod request;
mod review;
mod search;
mod sections;
mod serve;
mod show;
mod source;
mod stats;
mod thread;
mod tree;
mod triage;
mod user;
mod work;

use clap::{Args, Subcommand};

use super::arguments::Options;
use super::{Context, Done};
use crate::error::{Error, Result};

/// The end of a command's help: its examples, each written without the leading `broader`.
macro_rules! examples {
    ($($line:literal),+) => { concat!("Examples:", $("\n  broader ", $line),+) };
}
use examples;

// Deferred, so that a lookup builds its own arguments and not those of every command.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Open the editor, at a record or a search
    #[command(after_help = examples!("open 300263722", r#"open "stained glass""#))]
    Open(open::Open),
    /// Make a new vocabulary
    #[command(after_help = examples!(
        "--db subjects init --code SUBJ --base-uri https://example.org/subjects/",
        "init --sample --profile tgn"
    ))]
    Init(init::Init),
    /// Load files, making the vocabulary if there is none yet
    #[command(after_help = examples!(
        "--db aat import --profile aat aat.csv.gz",
        "import --candidates --contributor SMITH smith-museum.xlsx",
        "import --map Begriff=term --map Oberbegriff=parent --dry-run begriffe.csv"
    ))]
    Import(import::Import),
    /// Write the vocabulary, or a section of it, to a file
    #[command(after_help = examples!(
        "export -o subjects.ttl",
        "export --root 300264092 -o objects.xlsx",
        "export --format jsonl --with-candidates --with-private"
    ))]
    Export(export::Export),
    /// Show whole records
    #[command(after_help = examples!(
        "show 300263722",
        "show aat:300263722 http://vocab.getty.edu/aat/300033619 --json"
    ))]
    Show(show::Show),
    /// Find records by any term, best first
    #[command(after_help = examples!(
        r#"search "stained glass""#,
        "search siena --type A --limit 5",
        "search wren --all"
    ))]
    Search(search::Search),
    /// Print the hierarchy
    #[command(after_help = examples!("tree --depth 2", "tree 300033619"))]
    Tree(tree::Tree),
    /// Count records, terms and statuses
    #[command(after_help = examples!("stats"))]
    Stats,
    /// List the records that meet some conditions
    #[command(after_help = examples!(
        "list --status AC --under 300264092",
        "list --missing-lang fr --ids | broader assign - --to kim"
    ))]
    List(list::List),
    /// Match a column of typed terms with records
    #[command(after_help = examples!(
        "match objects.csv --column Material -o matched.csv",
        "match places.xlsx --column Town --context Country -o matched.xlsx"
    ))]
    Match(matching::Match),
    /// Answer OpenRefine, clients of Skosmos and browsers, read-only
    #[command(after_help = examples!("serve", "serve --listen 8080 --public-url https://example.org/terms"))]
    Serve(serve::Serve),
    /// Add a record
    #[command(after_help = examples!(
        r#"add "dalle de verre" --parent 300263722 --lang fr"#,
        r#"add "sea glass" --parent temp.parent --note "Glass worn smooth by the sea.""#,
        r#"add "temp.parent/Smith Museum" --parent root"#
    ))]
    Add(add::Add),
    /// Edit a record as text in $EDITOR, or from JSON
    #[command(after_help = examples!("edit 300263722", "edit 300263722 --from changes.json"))]
    Edit(edit::Edit),
    /// Find and replace in terms and notes; --lang keeps it to a language
    #[command(after_help = examples!(
        "replace gray grey --word --keep-old --dry-run",
        "replace colour color --in notes --lang en --under 300264092",
        r#"replace '(\d+)th c\.' '$1th century' --regex"#
    ))]
    Replace(replace::Replace),
    /// Give records a new preferred parent
    #[command(after_help = examples!("move 390000012 390000013 --to 300033619"))]
    Move(hierarchy::Move),
    /// Give a record another parent, or a related record
    #[command(after_help = examples!(
        "link 390000012 --parent 300033619",
        r#"link 390000012 --related 300010853 --as "distinguished from""#
    ))]
    Link(hierarchy::Link),
    /// Take away a parent or a related record
    #[command(after_help = examples!(
        "unlink 390000012 --parent 300033619",
        "unlink 390000012 --related 300010853"
    ))]
    Unlink(hierarchy::Unlink),
    /// Put a record's children in order by hand
    #[command(after_help = examples!(
        "order 390000020 390000023 390000021 390000022",
        "order 390000020 --alphabetical"
    ))]
    Order(hierarchy::Order),
    /// Move a term to another record; it keeps its ID
    #[command(after_help = examples!("move-term 1000263722 --to 300010853"))]
    MoveTerm(merge::MoveTerm),
    /// Merge records into one; the first is dominant
    #[command(after_help = examples!(
        "merge 390000012 390000031 --dry-run",
        "merge 300263722 390000031 --keep-id"
    ))]
    Merge(merge::Merge),
    /// Take a merge back, restoring the old records and IDs
    #[command(after_help = examples!("unmerge 390000040"))]
    Unmerge(merge::Unmerge),
    /// Move some of a record's terms, notes and children to a new record
    #[command(after_help = examples!("split 390000040 --terms 9000000051 9000000052 --notes 2"))]
    Split(merge::Split),
    /// Delete records that were never published
    #[command(after_help = examples!("delete 390000012"))]
    Delete(remove::Delete),
    /// Take a record out of use; its ID still resolves
    #[command(after_help = examples!("retire 300263722 --replaced-by 300010853"))]
    Retire(remove::Retire),
    /// Set the Review Status; FN and AP sign off a whole section
    #[command(after_help = examples!(
        "status 390000012 RV",
        "status 300264092 FN",
        "list --status AC --ids | broader status - IP --yes"
    ))]
    Status(work::Status),
    /// Assign records to an editor
    #[command(after_help = examples!(
        "assign 390000012 390000013 --to kim",
        "assign 390000012 --nobody"
    ))]
    Assign(work::Assign),
    /// Flag records as a problem, or as part of a project
    #[command(after_help = examples!(
        "flag 390000012",
        "flag 390000012 --clear",
        r#"flag 390000012 --project "Glass survey""#
    ))]
    Flag(work::Flag),
    /// Cite a source on records
    #[command(after_help = examples!("cite 390000012 390000013 --source ITREN --page 14"))]
    Cite(work::Cite),
    /// List candidates, each with its proposed parent and likely duplicates
    #[command(after_help = examples!("triage --limit 10"))]
    Triage(triage::Triage),
    /// Put candidates where they propose, or under another parent
    #[command(after_help = examples!("accept 390000012", "accept 390000012 --parent 300033619"))]
    Accept(triage::Accept),
    /// Merge a candidate into the record that it repeats
    #[command(after_help = examples!("absorb 390000012 --into 300263722"))]
    Absorb(triage::Absorb),
    /// Delete a candidate, with the reason
    #[command(after_help = examples!(r#"reject 390000012 --reason "A brand name""#))]
    Reject(triage::Reject),
    /// List what waits for you: requests, answers and remarks
    #[command(after_help = examples!("inbox", "inbox --clear"))]
    Inbox(thread::Inbox),
    /// List, show, approve, return or withdraw changes that were asked for with --ask
    #[command(after_help = examples!(r#"status 390000012 RV --ask "Checked against Grove""#, "request show 7", "request approve 7", r#"request return 7 --reason "It needs a source""#))]
    Request(Choice<request::Request>),
    /// The other vocabularies that this one refers to
    #[command(after_help = examples!("reference add aat", "reference list"))]
    Reference(Choice<reference::Reference>),
    /// Map records to another vocabulary, and keep the links up to date
    #[command(subcommand, after_help = examples!("map suggest --to AAT", "map add 12 AAT:300263722 --as close", "map drift"))]
    Map(map::Map),
    /// Bring in a record of a reference, with its credits, mapped to its origin
    #[command(after_help = examples!("borrow AAT:300263722 --parent 12", "borrow AAT:300037772 --parent root --branch"))]
    Borrow(reference::Borrow),
    /// Start a thread on a record, which only editors see
    #[command(after_help = examples!(r#"comment 390000012 "Is this a brand name?" --to kim"#))]
    Comment(thread::Comment),
    /// List threads, reply to one, or resolve it
    #[command(after_help = examples!("thread list 390000012", r#"thread reply 8 "It is generic now.""#, "thread resolve 8"))]
    Thread(Choice<thread::Thread>),
    /// Show each changed record once, with its net difference and its authors
    #[command(after_help = examples!("review 300264092 --since 2025", "review --since 2026-01-31 --by kim --unseen"))]
    Review(review::Review),
    /// Count who added, edited, moved and merged how much
    #[command(after_help = examples!("activity --since 2026-01-31"))]
    Activity(review::Activity),
    /// List sections: open, finished, approved or stale
    #[command(after_help = examples!("sections", "sections 300264092"))]
    Sections(sections::Sections),
    /// Show what changed in a section since it was signed off
    #[command(after_help = examples!("changes 300264092", "changes root --since 2026-01-31"))]
    Changes(sections::Changes),
    /// Sign unchanged sections again after a release
    #[command(after_help = examples!("renew 300264092", "renew --all"))]
    Renew(sections::Renew),
    /// Show who changed what, newest first
    #[command(after_help = examples!(
        "log 300263722 --details",
        "log --under 300264092 --since 2026-01-31",
        "log --by kim"
    ))]
    Log(history::Log),
    /// Take back your latest operation, or any other
    #[command(after_help = examples!("undo", "undo 42 --dry-run"))]
    Undo(history::Undo),
    /// Take back your latest undo
    #[command(after_help = examples!("redo"))]
    Redo,
    /// List the faults in records; errors block a release
    #[command(after_help = examples!("check", "check --under 300264092 --errors"))]
    Check(check::Check),
    /// Publish every record that is not a candidate, as a folder of files
    #[command(after_help = examples!("release 2026 -o releases/2026 --dry-run"))]
    Release(release::Release),
    /// Keep the Sources file
    #[command(after_help = examples!(
        r#"source add ITREN --title "Italian Renaissance Art""#,
        "source cited ITREN"
    ))]
    Source(Choice<source::Source>),
    /// Keep the list of contributors
    #[command(after_help = examples!(r#"contributor add SMITH --name "Smith Museum""#))]
    Contributor(Choice<contributor::Contributor>),
    /// Keep the list of users and their roles
    #[command(after_help = examples!("user add kim --role editor"))]
    User(Choice<user::User>),
    /// Print or replace the vocabulary's profile
    #[command(after_help = examples!(
        "profile show > profile.toml",
        "profile load profile.toml"
    ))]
    Profile(Choice<profile::Profile>),
    /// Copy the vocabulary, even while others work on it
    #[command(after_help = examples!("backup subjects-2026-01-31.db"))]
    Backup(care::Backup),
    /// Test the file for damage
    #[command(after_help = examples!("verify"))]
    Verify,
    /// Rescue all that can be read of a damaged file into a new one
    #[command(after_help = examples!("repair -o rescued.db"))]
    Repair(care::Repair),
    /// Set the file and its folder up for a Unix group to work on
    #[command(after_help = examples!("--db /srv/vocabulary/subjects.db share --group editors"))]
    Share(care::Share),
    /// List the vocabularies in your data folder
    #[command(after_help = examples!("vocabularies"))]
    Vocabularies,
    /// List the editor's keys, as you have bound them
    #[command(after_help = examples!("keys", "keys --defaults > keybindings.toml"))]
    Keys(open::Keys),
    /// Print a script that completes commands in your shell
    #[command(after_help = examples!(
        "completions bash > ~/.local/share/bash-completion/completions/broader"
    ))]
    Completions(manual::Completions),
    /// Print the manual page
    #[command(after_help = examples!("man | man -l -"))]
    Man,
}

// A command with actions of its own. Without one, it prints what it keeps.
#[derive(Args)]
pub struct Choice<A: Subcommand> {
    #[command(subcommand)]
    pub action: Option<A>,
}

impl Default for Command {
    fn default() -> Self {
        Self::Open(open::Open::default())
    }
}

impl Command {
    /// An option that a command would pass over in silence is refused instead.
    pub fn refuse_idle_options(&self, options: &Options) -> Result<()> {
        use Command::*;
        let looks = matches!(
            self,
            Open(_)
                | Show(_)
                | Tree(_)
                | Export(_)
                | List(_)
                | Stats
                | Log(_)
                | Check(_)
                | Sections(_)
                | Match(_)
        ) || matches!(self, Search(search) if search.stays_inside());
        let edits = matches!(
            self,
            Add(_)
                | Edit(_)
                | Replace(_)
                | Move(_)
                | Link(_)
                | Unlink(_)
                | Order(_)
                | MoveTerm(_)
                | Import(_)
        ) || matches!(
            self,
            Merge(_)
                | Unmerge(_)
                | Split(_)
                | Delete(_)
                | Retire(_)
                | Status(_)
                | Assign(_)
                | Flag(_)
                | Cite(_)
        ) || matches!(
            self,
            Accept(_)
                | Absorb(_)
                | Reject(_)
                | Renew(_)
                | Undo(_)
                | Redo
                | Source(_)
                | Contributor(_)
                | User(_)
                | Profile(_)
        );
        let looks = looks || matches!(self, Map(map) if map.only_looks());
        let edits = edits
            || matches!(self, Borrow(_) | Reference(_))
            || matches!(self, Map(map) if !map.only_looks());
        let decides = matches!(
            self,
            Release(_) | Request(Choice { action: Some(request::Request::Approve { .. }) })
        );
        let (cause, hint) = match options {
            Options { at: Some(_), .. } if !looks => (
                "--at is for looking at one vocabulary as it was",
                "Use it with show, tree, search, list, export or open.",
            ),
            Options { ask: Some(_), .. } if !edits => {
                ("This command makes no change that could be asked for", "Leave out --ask.")
            }
            Options { why: Some(_), .. } if !edits && !decides => {
                ("This command makes no change that could keep a reason", "Leave out --why.")
            }
            _ => return Ok(()),
        };
        Err(Error::usage(cause, hint))
    }

    pub fn run(self, context: &Context) -> Done {
        match self {
            Self::Open(command) => command.run(context),
            Self::Init(command) => command.run(context),
            Self::Import(command) => command.run(context),
            Self::Export(command) => command.run(context),
            Self::Show(command) => command.run(context),
            Self::Search(command) => command.run(context),
            Self::Tree(command) => command.run(context),
            Self::Stats => stats::run(context),
            Self::List(command) => command.run(context),
            Self::Match(command) => command.run(context),
            Self::Serve(command) => command.run(context),
            Self::Add(command) => command.run(context),
            Self::Edit(command) => command.run(context),
            Self::Replace(command) => command.run(context),
            Self::Move(command) => command.run(context),
            Self::Link(command) => command.run(context),
            Self::Unlink(command) => command.run(context),
            Self::Order(command) => command.run(context),
            Self::MoveTerm(command) => command.run(context),
            Self::Merge(command) => command.run(context),
            Self::Unmerge(command) => command.run(context),
            Self::Split(command) => command.run(context),
            Self::Delete(command) => command.run(context),
            Self::Retire(command) => command.run(context),
            Self::Status(command) => command.run(context),
            Self::Assign(command) => command.run(context),
            Self::Flag(command) => command.run(context),
            Self::Cite(command) => command.run(context),
            Self::Triage(command) => command.run(context),
            Self::Accept(command) => command.run(context),
            Self::Absorb(command) => command.run(context),
            Self::Reject(command) => command.run(context),
            Self::Inbox(command) => command.run(context),
            Self::Request(choice) => choice.action.unwrap_or_default().run(context),
            Self::Comment(command) => command.run(context),
            Self::Reference(choice) => choice.action.unwrap_or_default().run(context),
            Self::Map(command) => command.run(context),
            Self::Borrow(command) => command.run(context),
            Self::Thread(choice) => choice.action.unwrap_or_default().run(context),
            Self::Review(command) => command.run(context),
            Self::Activity(command) => command.run(context),
            Self::Sections(command) => command.run(context),
            Self::Changes(command) => command.run(context),
            Self::Renew(command) => command.run(context),
            Self::Log(command) => command.run(context),
            Self::Undo(command) => command.run(context),
            Self::Redo => history::redo(context),
            Self::Check(command) => command.run(context),
            Self::Release(command) => command.run(context),
            Self::Source(choice) => choice.action.unwrap_or_default().run(context),
            Self::Contributor(choice) => choice.action.unwrap_or_default().run(context),
            Self::User(choice) => choice.action.unwrap_or_default().run(context),
            Self::Profile(choice) => choice.action.unwrap_or_default().run(context),
            Self::Backup(command) => command.run(context),
            Self::Verify => care::verify(context),
            Self::Repair(command) => command.run(context),
            Self::Share(command) => command.run(context),
            Self::Vocabularies => open::vocabularies(context),
            Self::Keys(command) => command.run(context),
            Self::Completions(command) => command.run(context),
            Self::Man => manual::man(context),
        }
    }
}
