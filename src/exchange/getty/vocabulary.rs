//! Getty's three vocabularies, and how to tell which one a file is from.

use crate::model::{SubjectId, codes};

codes! {
    /// The code is the name of its built-in profile.
    Vocabulary, "a Getty vocabulary" {
        Aat = "aat" "Art & Architecture Thesaurus",
        Ulan = "ulan" "Union List of Artist Names",
        Tgn = "tgn" "Thesaurus of Geographic Names",
    }
}

impl Vocabulary {
    /// By the band that Getty numbers it in, which holds the additions made here too.
    pub fn of_id(id: SubjectId) -> Option<Self> {
        match id.0 {
            1_000_000..300_000_000 => Some(Self::Tgn),
            300_000_000..500_000_000 => Some(Self::Aat),
            500_000_000..600_000_000 => Some(Self::Ulan),
            _ => None,
        }
    }

    /// The credit that the licence (ODC-By 1.0) asks of those who pass the data on.
    pub fn credit(self) -> String {
        format!(
            "Contains information from the J. Paul Getty Trust, Getty Research Institute, the {}, \
             which is made available under the ODC Attribution License.",
            self.name()
        )
    }
}
