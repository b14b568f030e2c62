//! Getty gives every record a sort order. It is 1 for all the children of most parents, whose order
//! is then the alphabet's, so a 1 counts only once a sibling has turned up without one.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::formats::{Incoming, Sink};
use crate::model::{ParentLink, Reference, SubjectId};

/// By parent. `None` is the Root.
#[derive(Default)]
pub struct SortOrders(BTreeMap<Option<SubjectId>, Siblings>);

#[derive(Default)]
struct Siblings {
    firsts: Vec<SubjectId>,
    has_others: bool,
}

impl SortOrders {
    /// Takes a 1 off the record's preferred parent link, and remembers it.
    pub fn hold(&mut self, incoming: &mut Incoming) {
        let preferred = incoming.parents.iter_mut().find(|(_, link)| link.preferred);
        let (parent, link) = match preferred {
            Some((Reference::Id(parent), link)) => (Some(*parent), link),
            Some((Reference::Root, link)) => (None, link),
            _ => return,
        };
        match (incoming.keys.first(), link.order) {
            (Some(Reference::Id(id)), Some(1)) => {
                link.order = None;
                self.0.entry(parent).or_default().firsts.push(*id);
            }
            (Some(Reference::Root), _) => {}
            _ => self.0.entry(parent).or_default().has_others = true,
        }
    }

    /// Gives back those that count, as fragments of their records.
    pub fn give(self, sink: &mut dyn Sink) -> Result<()> {
        sink.begin("", Vec::new())?;
        for (parent, siblings) in self.0.into_iter().filter(|(_, siblings)| siblings.has_others) {
            for id in siblings.firsts {
                let link = ParentLink { order: Some(1), ..ParentLink::default() };
                let parents = vec![(parent.map_or(Reference::Root, Reference::Id), link)];
                sink.record(Incoming {
                    keys: vec![Reference::Id(id)],
                    parents,
                    ..Incoming::default()
                })?;
            }
        }
        Ok(())
    }
}
