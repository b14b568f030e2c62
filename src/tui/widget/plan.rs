//! What a plan says under its summary.

use ratatui::text::{Line, Span};

use crate::edit::{MAY_DECIDE, Plan};
use crate::tui::theme;

pub fn particulars(plan: &Plan) -> Vec<Line<'static>> {
    let indented = |text: &String| Line::from(Span::raw(format!("  {text}")));
    let mut lines: Vec<Line> = plan.effects.iter().map(indented).collect();
    lines.extend(plan.findings.iter().map(|finding| indented(&format!("! {}", finding.message))));
    for consult in &plan.consults {
        lines.extend([Line::default(), Line::styled(consult.question.clone(), theme::WARNING)]);
        lines.extend(consult.details.iter().map(indented));
    }
    if plan.may_decide && !plan.consults.is_empty() {
        lines.push(Line::styled(MAY_DECIDE, theme::QUIET));
    }
    for cause in &plan.needs_approval {
        lines.extend([
            Line::default(),
            Line::styled(format!("{}.", cause.trim_end_matches('.')), theme::WARNING),
        ]);
    }
    lines
}
