//! Vocabularies as plain text: an indented outline, or entries tagged BT, NT, RT, UF, USE and SN.

mod line;
mod outline;
mod tagged;
mod tagged_lines;
mod write;
mod xml_entries;

use self::outline::Outline;
use self::tagged::Tagged;
pub(super) use self::tagged::tags;
use self::tagged_lines::Style;
pub(super) use self::write::Layout;
use super::entries::load::load;
use super::sheet::plan::Plan;
use super::sheet::read::SheetReader;
use super::sheet::recognise::{is_even, plain_plan};
use super::syntax::table::refuse_other_kinds;
use super::{Family, Format, Input, Reader, Sink, WarningKind};
use crate::error::Result;

pub const FAMILY: Family = Family {
    formats: &[Format::Text],
    recognise,
    suggest_profile: |_| None,
    reader: |options| Ok(Box::new(TextReader(SheetReader::new(&options.map)))),
    write: write::write,
};

fn recognise(input: &Input) -> Option<Format> {
    if input.is_workbook || refuse_other_kinds(input).is_err() {
        return None;
    }
    let lines = line::head(input);
    let plan = plain_plan(input)?;
    if Style::of(&lines).is_some() {
        // A term such as "USE of land" makes no sheet tagged text.
        let is_headed = plan.names_records() && plan.header.filled().count() > 1;
        return (!is_headed || !plan.titles.is_empty() && !is_even(&plan) || is_tabbed(&plan))
            .then_some(Format::Text);
    }
    let outline = Outline::new(input, &lines, None);
    let spaced =
        plan.sample.iter().all(|row| row.cells.iter().skip(1).all(|cell| cell.starts_with(' ')));
    let is_sheet = match outline.is_nested() {
        true => {
            plan.names_records() && plan.header.cells.len() > 1
                || is_even(&plan) && !spaced && plan.table.separator() != Some('\t')
        }
        // An archive's list of contents is no vocabulary.
        false => {
            let is_too_short = lines.len() < 3 && !input.file_name().ends_with(".txt");
            plan.names_records() || is_even(&plan) && !spaced || input.is_member || is_too_short
        }
    };
    (!is_sheet && outline::reads_as_terms(&lines)).then_some(Format::Text)
}

/// Whether its "headings" may be no more than a tag, a tab and a term.
fn is_tabbed(plan: &Plan) -> bool {
    plan.table.separator() == Some('\t')
        && plan.header.filled().count() == 2
        && !plan.titles.is_empty()
}

/// A file of paths is a sheet of one column, so the sheet reader is at hand.
struct TextReader(SheetReader);

impl Reader for TextReader {
    fn read(&mut self, input: &Input, format: Format, sink: &mut dyn Sink) -> Result<()> {
        let layout = input.layouts().of_start(input);
        if layout.is_none() {
            refuse_other_kinds(input)?;
        }
        let lines = line::head(input);
        let own = self.0.map(sink)?;
        if let Some(tagged) = Tagged::of(input, &lines, own, sink.profile())? {
            tagged.refuse_if_nameless()?;
            load(&tagged, &tagged.map, input, sink)?;
            tagged.report(sink);
            return Ok(());
        }
        let map = &own.over(layout, sink.profile());
        let outline = Outline::new(input, &lines, layout.map(AsRef::as_ref));
        if !outline.is_nested() {
            if input.is_workbook
                || map.has_rules()
                || plain_plan(input).is_some_and(|plan| plan.names_records())
            {
                return self.0.read(input, format, sink);
            }
            let message =
                "There are no headings and no indents, so each line is read as a top term";
            sink.warn(WarningKind::Assumed, input.place(None), message.to_owned());
        }
        match layout {
            Some(layout) => layout.announce(input, sink),
            None => sink.note_guess(),
        }
        load(&outline, map, input, sink)
    }

    fn finish(self: Box<Self>, sink: &mut dyn Sink) -> Result<()> {
        Box::new(self.0).finish(sink)
    }
}
