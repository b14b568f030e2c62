//! How a record looks in any list: its name in its style, then its Subject ID and status.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::model::{Profile, ReviewStatus, Subject};
use crate::tui::theme;

pub fn style(subject: &Subject, profile: &Profile) -> Style {
    match subject {
        _ if subject.retired.is_some() => theme::QUIET,
        _ if subject.is_candidate() => theme::CANDIDATE,
        _ if !profile.is_indexable(subject) => theme::NOT_FOR_INDEXING,
        _ => theme::PLAIN,
    }
}

/// A heading or label, with what sets the record apart put into words.
pub fn name(subject: &Subject, profile: &Profile, text: &str) -> Line<'static> {
    let mark = match subject {
        _ if subject.retired.is_some() => "(retired) ",
        _ if subject.is_candidate() && !subject.temp_parent => "? ",
        _ => "",
    };
    let problem = if subject.work.problem { "! " } else { "" };
    Line::from(vec![
        Span::styled(problem, theme::WARNING),
        Span::styled(format!("{mark}{text}"), style(subject, profile)),
    ])
}

/// A label without its `[AAT 300263722]`, for a row that shows the ID apart.
pub fn without_id(label: &str) -> &str {
    label.rsplit_once(" [").map_or(label, |(text, _)| text)
}

pub fn status_style(status: ReviewStatus) -> Style {
    match status {
        _ if status.is_sign_off() => theme::SIGNED_OFF,
        _ if status.is_set_by_system() => theme::PLAIN,
        _ => theme::QUIET,
    }
}

pub fn id_and_status(subject: &Subject) -> Line<'static> {
    let status = subject.review_status;
    let is_fixture = subject.is_root() || subject.temp_parent;
    let code = Span::styled(if is_fixture { "  " } else { status.code() }, status_style(status));
    Line::from(vec![Span::styled(format!("{} ", subject.id), theme::QUIET), code])
}

/// One cell, for the start of a row.
pub fn tick(is_ticked: bool) -> Span<'static> {
    Span::styled(if is_ticked { "●" } else { " " }, theme::KEY)
}
