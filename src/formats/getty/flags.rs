//! Getty's open lists of flags. A record holds the name; a value that is not listed stays as it came.

/// One value, as each format spells it.
pub struct Flag {
    /// In a record, and in Getty's XML.
    pub name: &'static str,
    /// In the relational tables, where it is known.
    pub code: &'static str,
    /// The last part of its URI in linked data.
    pub uri: &'static str,
}

pub struct Flags(&'static [Flag]);

const fn flag(name: &'static str, code: &'static str, uri: &'static str) -> Flag {
    Flag { name, code, uri }
}

/// Their URIs begin with `http://vocab.getty.edu/term/POS/`.
pub const PARTS_OF_SPEECH: Flags = Flags(&[
    flag("Noun", "N", "Noun"),
    flag("Singular Noun", "SN", "SingularNoun"),
    flag("Plural Noun", "PN", "PluralNoun"),
    flag("Singular and Plural Gerund", "G", "BothSingularAndPlural"),
    flag("Past Participle", "PP", "PastParticiple"),
    flag("Verbal Noun", "VN", "VerbalNounGerund"),
    flag("Adjectival", "AJ", "Adjectival"),
    flag("masculine noun", "", "MasculineNoun"),
    flag("masculine singular noun", "", "MasculineSingularNoun"),
    flag("masculine plural noun", "", "MasculinePluralNoun"),
    flag("feminine noun", "", "FeminineNoun"),
    flag("feminine singular noun", "", "FeminineSingularNoun"),
    flag("feminine plural noun", "", "FemininePluralNoun"),
    flag("neuter noun", "", "NeuterNoun"),
    flag("neuter singular noun", "", "NeuterSingularNoun"),
    flag("neuter plural noun", "", "NeuterPluralNoun"),
]);

/// A term's "other flags". Their URIs begin with `http://vocab.getty.edu/term/kind/`.
pub const TERM_KINDS: Flags = Flags(&[
    flag("Full term", "", "FullTerm"),
    flag("Abbreviation", "", "Abbreviation"),
    flag("Neologism", "", "Neologism"),
    flag("Jargon Slang", "", "JargonOrSlang"),
    flag("Scientific term", "", "ScientificOrTechnical"),
    flag("Common term", "", "CommonTerm"),
]);

/// Their URIs are those of AAT's records.
pub const SEXES: Flags = Flags(&[
    flag("Male", "M", "300189559"),
    flag("Female", "F", "300189557"),
    flag("Other", "O", "300400513"),
    flag("Unknown", "U", "300400512"),
]);

impl Flags {
    /// Finds a value by any of its spellings.
    pub fn find(&self, text: &str) -> Option<&'static Flag> {
        let spelt = |flag: &&Flag| {
            [flag.name, flag.code, flag.uri].iter().any(|known| known.eq_ignore_ascii_case(text))
        };
        self.0.iter().find(spelt).filter(|_| !text.is_empty())
    }

    /// What a record holds for this spelling: nothing, if it only says that nothing is known.
    pub fn name(&self, text: &str) -> String {
        match self.find(text) {
            Some(flag) => flag.name.to_owned(),
            None if says_nothing(text) => String::new(),
            None => text.to_owned(),
        }
    }
}

/// Whether it is one of Getty's ways of leaving a flag empty.
pub fn says_nothing(text: &str) -> bool {
    ["", "N/A", "NA", "U", "Undetermined"].iter().any(|empty| empty.eq_ignore_ascii_case(text))
}
