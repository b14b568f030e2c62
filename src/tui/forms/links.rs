//! The link to a parent, and an associative relationship.

use super::fields::{self, coded, existing, slot};
use super::{EntryForm, citation};
use crate::error::Result;
use crate::model::{Association, ParentLink, ParentLinkType, Subject, SubjectId};
use crate::store::Store;
use crate::tui::dialog::{Input, Name, supply};

const TYPE: Name = Name::new("type", "Type");

pub(super) fn parent(store: &Store, base: &Subject, position: Option<usize>) -> Result<EntryForm> {
    let old: ParentLink = existing(&base.parents, position);
    let mut inputs = vec![coded!(TYPE, ParentLinkType, old.link_type).optional()];
    inputs.extend(fields::period(old.historical, &old.dates));
    Ok(EntryForm::new(
        &format!("Link to {}", store.name_of(old.id)?),
        inputs,
        move |form, subject| {
            let link = slot(&mut subject.parents, position);
            link.link_type = form.parsed(TYPE)?;
            (link.historical, link.dates) = fields::read_period(form)?;
            Ok(())
        },
    ))
}

pub(super) fn related(
    store: &Store,
    base: &Subject,
    other: SubjectId,
    position: Option<usize>,
) -> Result<EntryForm> {
    let (profile, old): (_, Association) = (store.profile(), existing(&base.related, position));
    let relationship =
        if position.is_some() { old.relationship } else { profile.default_relationship() };
    let types = supply::relationships(profile);
    let mut inputs = vec![Input::choice(TYPE, relationship.as_str(), types)];
    inputs.extend(citation::inputs());
    inputs.extend(fields::period(old.historical, &old.dates).map(Input::under_more_if_empty));
    Ok(EntryForm::new(
        &format!("Related to {}", store.name_of(other)?),
        inputs,
        move |form, subject| {
            let link = slot(&mut subject.related, position);
            (link.id, link.relationship) = (other, form.text(TYPE).into());
            (link.historical, link.dates) = fields::read_period(form)?;
            citation::read_into(form, &mut subject.sources)
        },
    ))
}
