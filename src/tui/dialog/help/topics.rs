//! What the help says: the keys that work here, and the meaning of each sign, colour and code.

use ratatui::style::Style;
use ratatui::text::Span;

use crate::model::{
    CandidateStatus, Historic, MergedStatus, ParentLinkType, Profile, PublishedStatus,
    ReviewStatus, TermType, Vernacular,
};
use crate::tui::keys::{Context, Keymap};
use crate::tui::theme;

pub struct Topic {
    pub title: String,
    /// A key, sign or code, and what it means.
    pub entries: Vec<(Span<'static>, String)>,
}

const SIGNS: [(&str, Style, &str); 14] = [
    ("▸ ▾ 11", theme::PLAIN, "Has children, and how many; closed or open"),
    ("★", theme::PLAIN, "The preferred term, parent or other entry"),
    ("fr★", theme::PLAIN, "The preferred term in that language"),
    ("[N]", theme::PLAIN, "Shown under a parent that is not its preferred one"),
    ("●", theme::KEY, "Marked"),
    ("◆", theme::PLAIN, "Bookmarked"),
    ("*", theme::PLAIN, "A field that must be filled in"),
    ("~ ≈", theme::WARNING, "A guess; a likely duplicate"),
    ("? term", theme::CANDIDATE, "A candidate: not published until it is accepted"),
    (
        "<term>",
        theme::NOT_FOR_INDEXING,
        "Not for indexing: a guide term, a facet or a hierarchy name",
    ),
    ("FN AP", theme::SIGNED_OFF, "Signed off"),
    ("stale", theme::WARNING, "The section has changed since it was signed off"),
    ("!", theme::WARNING, "A warning, or flagged as a problem"),
    ("! Error", theme::BAD, "An error, which stops a release"),
];

const TEXT_KEYS: [(&str, &str); 8] = [
    ("ctrl-left, alt-b", "Go back a word"),
    ("ctrl-right, alt-f", "Go on a word"),
    ("ctrl-a, ctrl-e", "Go to the start, or the end"),
    ("ctrl-w, ctrl-u", "Cut a word, or everything"),
    ("ctrl-k, ctrl-y", "Cut to the end; put back what was cut"),
    ("space", "Turn a flag over, or open the list of a choice (▾)"),
    ("left, right", "Step through a short list of choices"),
    ("backspace", "Empty a choice"),
];

fn topic<C: ToString, M: ToString>(
    title: &str,
    style: Style,
    entries: impl IntoIterator<Item = (C, M)>,
) -> Topic {
    let entry =
        |(code, meaning): (C, M)| (Span::styled(code.to_string(), style), meaning.to_string());
    Topic { title: title.to_owned(), entries: entries.into_iter().map(entry).collect() }
}

pub fn keys(contexts: &[Context], keymap: &Keymap) -> Vec<Topic> {
    let types = contexts.iter().any(|context| context.takes_typing());
    let of_context = |context: &Context| {
        let entries = context.commands().filter_map(|command| {
            let mut keys = keymap.keys(command, contexts);
            keys.retain(|key| !(types && key.is_character()));
            let mut keys: Vec<_> = keys.iter().take(2).map(ToString::to_string).collect();
            if keys.is_empty() && keymap.keys(command, &[*context]).is_empty() {
                keys.push(keymap.name(command));
            }
            (!keys.is_empty()).then(|| (keys.join(", "), command.help()))
        });
        topic(context.title(), theme::KEY, entries)
    };
    let typing = types.then(|| topic("In a field", theme::KEY, TEXT_KEYS));
    contexts.iter().chain([&Context::Everywhere]).map(of_context).chain(typing).collect()
}

fn meaning(status: ReviewStatus) -> String {
    let meaning = match status {
        ReviewStatus::NewCandidate => "proposed, and not yet decided on",
        ReviewStatus::New => "made here, and not yet processed",
        ReviewStatus::Accepted => "was a candidate, and is not yet processed",
        ReviewStatus::Holding => "moved back among the candidates",
        ReviewStatus::InProcess => "being worked on",
        ReviewStatus::Reviewed => "an editor has been through it",
        ReviewStatus::Finished => "its section is ready for a supervisor",
        ReviewStatus::Approved => "its section is ready to be released",
    };
    format!("{}: {meaning}", status.name())
}

pub fn codes(profile: Option<&Profile>) -> Vec<Topic> {
    macro_rules! listed {
        ($title:literal, $list:ty) => {
            topic($title, theme::STRONG, <$list>::ALL.iter().map(|own| (own.code(), own.name())))
        };
    }
    let signs = SIGNS.map(|(sign, style, meaning)| (Span::styled(sign, style), meaning.to_owned()));
    let statuses = ReviewStatus::ALL.iter().map(|status| (status.code(), meaning(*status)));
    let types = profile
        .iter()
        .flat_map(|profile| &profile.record_types)
        .map(|rule| (&rule.code, &rule.name));
    let relationships = profile.iter().flat_map(|profile| profile.relationship_ends());
    let relationships = relationships.map(|(known, ends)| {
        (
            &known.code,
            if ends.is_empty() { known.name.clone() } else { format!("{} ({ends})", known.name) },
        )
    });
    vec![
        Topic { title: "Signs and colours".to_owned(), entries: signs.into() },
        topic("Review Status", theme::STRONG, statuses),
        topic("Record Type", theme::STRONG, types),
        listed!("Candidate Status, which follows the record's place", CandidateStatus),
        listed!("Published Status, which a release sets", PublishedStatus),
        listed!("Merged Status, which a merge sets", MergedStatus),
        listed!("Term type", TermType),
        listed!("Historical flag", Historic),
        listed!("Vernacular flag", Vernacular),
        listed!("Type of link to a parent", ParentLinkType),
        topic("Type of relationship", theme::STRONG, relationships),
    ]
}
