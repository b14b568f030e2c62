//! `move`, `link`, `unlink` and `order`: where records stand, and what they are related to.

use clap::Args;

use crate::cli::{Context, Done, naming};
use crate::edit::Operation;
use crate::error::{Error, Result};
use crate::model::{Association, Dates, Historic, ParentLink, ParentLinkType, SubjectId};
use crate::store::Store;

#[derive(Args)]
pub struct Move {
    /// The records, which take their descendants along; - reads them from standard input
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
    /// The new parent: an ID, root, or temp.parent to hold them back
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
            let (subject, other) =
                (context.record(store, &self.id)?, self.other.record(context, store)?);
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
            let (subject, other) =
                (context.record(store, &self.id)?, self.other.record(context, store)?);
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
