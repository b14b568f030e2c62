//! `move`, `link`, `unlink` and `order`: where records stand, and what they are related to.

use clap::Args;

use crate::cli::{Context, Done, naming};
use crate::edit::Operation;
use crate::error::{Error, Result};
use crate::model::{
    Association, Dates, Historic, OutsideParent, ParentLink, ParentLinkType, SubjectId, uri,
};
use crate::store::Store;

#[derive(Args)]
pub struct Move {
    /// The records, which take their descendants along; - reads them from standard input
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
    /// The new parent: an ID, root, temp.parent to hold them back, or CODE:ID in another vocabulary
    #[arg(long, value_name = "ID")]
    to: String,
    /// Replace the link to this parent, and not the preferred one
    #[arg(long, value_name = "ID")]
    from: Option<String>,
    /// Unlink from a held branch those descendants whose preferred parent stays publishable
    #[arg(long)]
    spare: bool,
}

impl Move {
    pub fn run(self, context: &Context) -> Done {
        context.change(|store| {
            if store.is_outside(&self.to)? {
                return Ok(Operation::MoveOutside {
                    subjects: context.records(store, &self.ids)?,
                    uri: store.target_uri(&self.to)?,
                });
            }
            Ok(Operation::Move {
                subjects: context.records(store, &self.ids)?,
                from: context.optional_record(store, self.from.as_deref())?,
                to: context.record(store, &self.to)?,
                spare: self.spare,
            })
        })
    }
}

#[derive(Args)]
#[group(required = true, multiple = false)]
struct OtherEnd {
    /// The parent
    #[arg(long, value_name = "ID")]
    parent: Option<String>,
    /// The related record
    #[arg(long, value_name = "ID")]
    related: Option<String>,
}

impl OtherEnd {
    /// The edit for a parent in another vocabulary, if it is one.
    fn outside(
        &self,
        store: &Store,
        id: SubjectId,
        change: impl FnOnce(&mut Vec<OutsideParent>, &str) -> Result<()>,
    ) -> Result<Option<Operation>> {
        let Some(typed) =
            self.parent.as_deref().filter(|typed| store.is_outside(typed).unwrap_or_default())
        else {
            return Ok(None);
        };
        let (base, mut edited) = (store.require(id)?, store.require(id)?);
        let is_there = base.outside_parents.iter().any(|own| own.uri == uri::expanded(typed));
        let uri =
            if is_there { uri::expanded(typed).into_owned() } else { store.target_uri(typed)? };
        change(&mut edited.outside_parents, &uri).map(|()| Some(Operation::revise(base, edited)))
    }

    fn record(&self, context: &Context, store: &Store) -> Result<SubjectId> {
        let typed = self.parent.as_ref().or(self.related.as_ref());
        context.record(store, typed.map_or("", String::as_str))
    }
}

#[derive(Args)]
pub struct Link {
    /// The record
    id: String,
    #[command(flatten)]
    other: OtherEnd,
    /// The type of link: for a parent BTG, BTP or BTI; for a related record a code or name from
    /// `broader profile relationships`
    #[arg(long = "as", value_name = "TYPE")]
    link_type: Option<String>,
    /// Make this the preferred parent; the old one stays as another parent
    #[arg(long, conflicts_with = "related")]
    preferred: bool,
    /// Mark the link as historical
    #[arg(long)]
    historical: bool,
    /// When the link held, in words
    #[arg(long, value_name = "TEXT")]
    dates: Option<String>,
    /// The year that it began, negative for BCE
    #[arg(long, value_name = "YEAR", allow_negative_numbers = true)]
    start: Option<i64>,
    /// The year that it ended
    #[arg(long, value_name = "YEAR", allow_negative_numbers = true)]
    end: Option<i64>,
    /// Unlink from a held branch those descendants whose preferred parent stays publishable
    #[arg(long, conflicts_with = "related")]
    spare: bool,
}

impl Link {
    pub fn run(self, context: &Context) -> Done {
        context.change(|store| {
            let subject = context.record(store, &self.id)?;
            let add = |parents: &mut Vec<OutsideParent>, uri: &str| {
                parents.extend(
                    parents
                        .iter()
                        .all(|own| own.uri != uri)
                        .then(|| OutsideParent::new(uri.to_owned())),
                );
                Ok(())
            };
            if let Some(operation) = self.other.outside(store, subject, add)? {
                return Ok(operation);
            }
            let other = self.other.record(context, store)?;
            let historical = self.historical.then_some(Historic::Historical);
            let dates =
                Dates { display: self.dates.unwrap_or_default(), start: self.start, end: self.end };
            let typed = self.link_type.as_deref();
            if self.other.related.is_some() {
                let relationship = typed.map(|typed| naming::relationship(store.profile(), typed));
                let relationship = relationship.unwrap_or(store.profile().default_relationship());
                let link =
                    Association { historical, dates, ..Association::new(other, relationship) };
                return Ok(Operation::Relate { subject, link });
            }
            let link_type = typed.map(str::parse::<ParentLinkType>).transpose();
            let link_type = link_type.map_err(|cause| Error::usage(cause, ""))?;
            let link = ParentLink {
                link_type,
                historical,
                dates,
                ..ParentLink::new(other, self.preferred)
            };
            Ok(Operation::Link { subject, link, spare: self.spare })
        })
    }
}

#[derive(Args)]
pub struct Unlink {
    /// The record
    id: String,
    #[command(flatten)]
    other: OtherEnd,
    /// Only the relationship of this type [default: all between the two]
    #[arg(long = "as", value_name = "TYPE", conflicts_with = "parent")]
    link_type: Option<String>,
}

impl Unlink {
    pub fn run(self, context: &Context) -> Done {
        context.change(|store| {
            let subject = context.record(store, &self.id)?;
            let remove = |parents: &mut Vec<OutsideParent>, uri: &str| {
                let at = parents.iter().position(|own| own.uri == uri);
                at.map(|at| drop(parents.remove(at)))
                    .ok_or_else(|| Error::not_found(format!("{uri} is not among its parents"), ""))
            };
            if let Some(operation) = self.other.outside(store, subject, remove)? {
                return Ok(operation);
            }
            let other = self.other.record(context, store)?;
            let relationship =
                self.link_type.map(|typed| naming::relationship(store.profile(), &typed));
            Ok(match self.other.related {
                Some(_) => Operation::Unrelate { subject, other, relationship },
                None => Operation::Unlink { subject, parent: other },
            })
        })
    }
}

#[derive(Args)]
pub struct Order {
    /// The record whose children are put in order
    parent: String,
    /// The children that come first, in order. The rest follow by term
    #[arg(value_name = "CHILD", required_unless_present = "alphabetical")]
    children: Vec<String>,
    /// Sort them all by term again
    #[arg(long, conflicts_with = "children")]
    alphabetical: bool,
}

impl Order {
    pub fn run(self, context: &Context) -> Done {
        context.change(|store| {
            let parent = context.record(store, &self.parent)?;
            Ok(Operation::Order { parent, children: context.records(store, &self.children)? })
        })
    }
}
