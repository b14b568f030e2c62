//! Place types, roles, nationalities and events, which linked data gives only as records of AAT.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::formats::rdf::node;
use crate::model::{Attribute, Subject};

/// Each name by its number, and each number by its name.
static COMMON: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
    let rows = include_str!("../../../../assets/getty-values.tsv").lines();
    let pairs = rows.filter_map(|row| row.split_once('\t'));
    pairs.flat_map(|(number, name)| [(number, name), (name, number)]).collect()
});

pub fn name_of(node: &str) -> Option<&'static str> {
    COMMON.get(node.strip_prefix("aat:")?).copied()
}

pub fn node_named(name: &str) -> Option<String> {
    COMMON
        .get(name)
        .filter(|number| super::ontology::is_number(number))
        .map(|number| format!("aat:{number}"))
}

/// Whether it shows as `aat:300000000` for want of a name.
pub fn is_unnamed(attribute: &Attribute) -> bool {
    attribute.text.starts_with("aat:") && node::named(&attribute.code) == attribute.text
}

/// A value that the files don't name keeps the name that the record has for it.
pub fn keep_value_names(new: &mut Subject, mut known: Subject) {
    for (new, known) in new.attribute_lists_mut().into_iter().zip(known.attribute_lists_mut()) {
        for attribute in new.iter_mut().filter(|attribute| is_unnamed(attribute)) {
            if let Some(named) = known.iter().find(|known| known.code == attribute.code) {
                attribute.text.clone_from(&named.text);
            }
        }
    }
}
