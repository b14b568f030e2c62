//! Other ways in which the same folded words are written: in another order, or another number.

/// Longer text is a description and not a name.
const WORD_LIMIT: usize = 10;

/// English endings, singular and plural, with those that it has from Latin, Greek and French.
#[rustfmt::skip]
const ENDINGS: [(&str, &str); 16] = [
    ("", "s"), ("", "es"), ("y", "ies"), ("f", "ves"), ("fe", "ves"), ("man", "men"),
    ("um", "a"), ("us", "i"), ("a", "ae"), ("is", "es"), ("ex", "ices"), ("ix", "ices"),
    ("eau", "eaux"), ("child", "children"), ("foot", "feet"), ("tooth", "teeth"),
];

/// `christopher wren` as `wren christopher`: each way to bring the last words to the front.
pub fn inversions(folded: &str) -> Vec<String> {
    let gaps = folded.match_indices(' ').take(WORD_LIMIT);
    gaps.map(|(at, _)| format!("{} {}", &folded[at + 1..], &folded[..at])).collect()
}

/// The text with any one word put in the singular or the plural: `coat of arms`, `coats of arms`.
pub fn other_numbers(folded: &str) -> Vec<String> {
    let ends = folded.match_indices(' ').map(|(at, _)| at).chain([folded.len()]);
    let mut forms = Vec::new();
    for (head, tail) in ends.take(WORD_LIMIT).map(|end| folded.split_at(end)) {
        let word = head.rsplit(' ').next().unwrap_or_default();
        for (from, to) in ENDINGS.into_iter().flat_map(|(one, many)| [(one, many), (many, one)]) {
            if let Some(stem) = word.strip_suffix(from)
                && !(stem.ends_with('s') && [from, to].contains(&"s"))
                && stem.len() + from.len().min(to.len()) >= 3
                && (from.len() + to.len() != 2 || !(from == "es" || to == "es") || takes_es(stem))
            {
                forms.push(format!("{}{to}{tail}", &head[..head.len() - from.len()]));
            }
        }
    }
    forms
}

fn takes_es(stem: &str) -> bool {
    stem.ends_with(['s', 'x', 'z', 'h', 'o'])
}

/// Whether the difference could be a slip of the hand. `1920s` is not one for `1930s`, nor
/// `George II` for `George III`, nor `vitamin B` for `vitamin C`.
pub fn could_be_slip(typed: &str, near: &str) -> bool {
    let is_number = |word: &&str| {
        word.chars().count() == 1 && word.is_ascii()
            || word.bytes().all(|byte| b"ivx".contains(&byte))
    };
    let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
    let renumbered = typed
        .split(' ')
        .zip(near.split(' '))
        .any(|(a, b)| a != b && is_number(&a) && is_number(&b));
    digits(typed) == digits(near) && !renumbered
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn singular_and_plural_lead_to_each_other() {
        let pairs = [
            ("box", "boxes"),
            ("gallery", "galleries"),
            ("coat of arms", "coats of arms"),
            ("knife", "knives"),
        ];
        for (one, many) in pairs {
            assert!(other_numbers(one).contains(&many.to_owned()), "{one}");
            assert!(other_numbers(many).contains(&one.to_owned()), "{many}");
        }
        assert!(!other_numbers("plan").contains(&"planes".to_owned()));
    }

    #[test]
    fn another_number_is_no_slip() {
        assert!(could_be_slip("tapestreis", "tapestries"));
        assert!(!could_be_slip("1920s", "1930s"));
        assert!(!could_be_slip("george ii", "george iii"));
        assert!(!could_be_slip("vitamin b", "vitamin c"));
    }
}
