//! Putting a record in order by hand. A run of steps is shown at once, and saved as one operation.

use std::time::{Duration, Instant};

use super::session::Session;
use crate::edit::{ORDER_LIMIT, Operation};
use crate::error::Result;
use crate::model::SubjectId;
use crate::store::{Child, Window};

/// The run ends at any other key, or after a pause this long.
const PAUSE: Duration = Duration::from_secs(2);

pub struct Shift {
    pub parent: SubjectId,
    child: SubjectId,
    /// The siblings, as they will be.
    pub order: Vec<Child>,
    last_step: Instant,
}

impl Shift {
    pub fn has_paused(&self) -> bool {
        self.last_step.elapsed() > PAUSE
    }

    pub fn operation(&self) -> Operation {
        let before = self.order.iter().map(|own| own.id).skip_while(|id| *id != self.child).nth(1);
        Operation::Shift { parent: self.parent, child: self.child, before }
    }
}

impl Session {
    /// `by` is -1 for up, and 1 for down.
    pub fn shift_by(&mut self, parent: SubjectId, child: SubjectId, by: isize) -> Result<()> {
        self.require_editor()?;
        if self.shift.as_ref().is_some_and(|run| (run.parent, run.child) != (parent, child)) {
            // A colleague has moved or deleted the record under the cursor.
            return self.save_shift();
        }
        let mut order = match &self.shift {
            Some(run) => run.order.clone(),
            // One past the limit is enough to have the order refused.
            None => self.store()?.children(parent, Window::First, ORDER_LIMIT + 1)?,
        };
        let Some(at) = order.iter().position(|own| own.id == child) else {
            let children = order.iter().map(|own| own.id).collect();
            return self.perform(Operation::Order { parent, children });
        };
        let Some(to) = at.checked_add_signed(by).filter(|to| *to < order.len()) else {
            return Ok(());
        };
        order.swap(at, to);
        let is_whole = order.len() <= ORDER_LIMIT;
        self.shift = Some(Shift { parent, child, order, last_step: Instant::now() });
        if is_whole { Ok(()) } else { self.save_shift() }
    }

    pub(super) fn save_shift(&mut self) -> Result<()> {
        self.shift.take().map_or(Ok(()), |run| self.perform(run.operation()))
    }
}
