//! Relationship types that a file gives by name. One name may stand for several of the profile's
//! types, or for none, so the two sides of a link are read together.

use std::collections::HashMap;

use super::nodes::Node;
use super::record::Link;
use crate::model::{Association, Kept, Profile, Relationship, RelationshipType};

/// The profile's code for a type. A name that several types have stays a name, for [`join_sides`].
pub fn coded(given: &RelationshipType, profile: &Profile) -> RelationshipType {
    match meanings(given, profile)[..] {
        [only] => only.clone(),
        [] if given.0.is_empty() => profile.default_relationship(),
        _ => given.clone(),
    }
}

fn meanings<'a>(given: &RelationshipType, profile: &'a Profile) -> Vec<&'a RelationshipType> {
    let types = profile.relationships.iter();
    match types.clone().find(|known| known.code == *given) {
        Some(known) => vec![&known.code],
        None => types
            .filter(|known| known.name.eq_ignore_ascii_case(&given.0))
            .map(|known| &known.code)
            .collect(),
    }
}

/// Joins a record's own links with those that other records have to it, and codes every type.
pub fn join_sides(
    own: &mut Vec<Link<Association>>,
    theirs: Vec<Link<Association>>,
    profile: &Profile,
) {
    let given = own.len();
    for mut back in theirs {
        let far = meanings(&back.details.relationship, profile);
        let is_answered =
            own[..given].iter_mut().filter(|link| link.node == back.node).any(|link| {
                let near = meanings(&link.details.relationship, profile);
                let agreed = near.iter().filter(|code| far.contains(&&profile.reciprocal(code)));
                // The other record makes the same choice from its side.
                let agreed =
                    agreed.min_by_key(|code| profile.reciprocal(code).min((**code).clone()));
                agreed.iter().for_each(|code| link.details.relationship.clone_from(code));
                agreed.is_some() || near.is_empty() || far.is_empty()
            });
        let relationship = profile.reciprocal(&back.details.relationship);
        back.details = Association { relationship, kept: Kept::default(), ..back.details };
        let is_there = |link: &Link<Association>| {
            link.node == back.node && link.details.relationship == back.details.relationship
        };
        if !is_answered && !own.iter().any(is_there) {
            own.push(back);
        }
    }
    for link in own {
        let first = profile.relationship(link.details.relationship.as_str());
        first.iter().for_each(|first| link.details.relationship.clone_from(&first.code));
    }
}

/// Types that the profile lacks, as the files use them.
#[derive(Default)]
pub struct UnknownTypes {
    /// Links that have not been answered from the other side yet.
    open: HashMap<(Node, Node), RelationshipType>,
    /// The types that two records have given each other. A type that is its own reciprocal has one entry.
    pub learnt: Vec<Relationship>,
}

impl UnknownTypes {
    pub fn note(&mut self, from: Node, to: Node, given: &RelationshipType, profile: &Profile) {
        let is_learnt =
            |code: &RelationshipType| self.learnt.iter().any(|known| known.code == *code);
        if profile.relationship(given.as_str()).is_some() || is_learnt(given) {
            return;
        }
        let Some(back) = self.open.remove(&(to, from)).filter(|back| !is_learnt(back)) else {
            self.open.insert((from, to), given.clone());
            return;
        };
        let entry = |code: &RelationshipType, other: &RelationshipType| Relationship {
            code: code.clone(),
            name: code.to_string(),
            reciprocal: (other != code).then(|| other.clone()),
            target: String::new(),
        };
        self.learnt.extend([entry(given, &back), entry(&back, given)]);
        self.learnt.dedup();
    }
}
