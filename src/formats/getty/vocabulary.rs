//! Getty's three vocabularies, and how to tell which one a file is from.

use std::sync::LazyLock;

use crate::error::{Error, Place, Result};
use crate::model::{Profile, SubjectId, codes};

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

    /// Whether it is a number of Getty's own, and not of the band for additions made here.
    pub fn has_issued(self, id: SubjectId) -> bool {
        self.profile().is_some_and(|profile| (profile.ids.min..profile.ids.first).contains(&id))
    }

    /// Refuses a file of this vocabulary for another of Getty's, where its records would make no sense.
    pub fn refuse_for(self, profile: &Profile, place: Place) -> Result<()> {
        let is_another = profile.name.parse().is_ok_and(|own: Self| own != self);
        if is_another { Err(self.out_of_place(profile, place)) } else { Ok(()) }
    }

    pub fn out_of_place(self, profile: &Profile, place: Place) -> Error {
        let (theirs, ours) = (self.code().to_uppercase(), profile.name.to_uppercase());
        let cause = format!("it holds records of {theirs}, and this vocabulary is kept as {ours}");
        let hint = format!("Load it into one of its own, as with --db {}.", self.code());
        Error::input(place, cause, hint)
    }

    pub fn is_root(self, id: SubjectId) -> bool {
        self.profile().is_some_and(|profile| profile.root.id == Some(id))
    }

    fn profile(self) -> Option<&'static Profile> {
        static PROFILES: LazyLock<Vec<Profile>> = LazyLock::new(|| {
            Vocabulary::ALL.iter().filter_map(|known| Profile::built_in(known.code())).collect()
        });
        PROFILES.iter().find(|profile| profile.name == self.code())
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
