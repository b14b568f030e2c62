//! The first run, and the way to another vocabulary: the user's own, a sample, a new one, a load.

use std::path::{Path, PathBuf};

use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use super::dialog::{Form, Input, Working, supply};
use super::keys::{Command, Context};
use super::session::Session;
use super::view::{Hint, View};
use super::widget::{Canvas, List, layout};
use super::{actions, theme, work};
use crate::edit::Founding;
use crate::error::{Error, Result};
use crate::home;
use crate::model::Profile;
use crate::samples::{self, Sample};
use crate::tui::dialog::Name;

const NAME: Name = Name::new("name", "Name");
const PROFILE: Name = Name::new("profile", "Profile");
const CODE: Name = Name::new("code", "Code");

const INTRODUCTION: &str = "An editor for thesauri, name and place authorities, and archival \
    descriptions. Every change is saved at once, and can be undone.";

enum Start {
    Open(PathBuf),
    Sample(&'static Sample),
    New,
    Load,
}

#[derive(Default)]
pub struct Welcome {
    starts: List<Start>,
}

impl Start {
    fn words(&self) -> (&'static str, String) {
        match self {
            Self::Open(path) => {
                ("Open", path.file_stem().unwrap_or_default().display().to_string())
            }
            Self::Sample(sample) => ("Try", sample.title.to_owned()),
            Self::Load => {
                ("Load", "A file of your own: a spreadsheet, SKOS, Getty, REC or EAD".to_owned())
            }
            Self::New => ("Make", "A new, empty vocabulary".to_owned()),
        }
    }

    fn run(&self, session: &mut Session) -> Result<()> {
        match self {
            Self::Open(path) => actions::open_vocabulary(session, path, None)?,
            &Self::Sample(sample) => {
                let (path, user) = (home::locate(Path::new(sample.name))?, session.user.clone());
                let job = session.job_apart(move |_| {
                    if !path.exists() {
                        home::prepare_for(&path)?;
                        sample.create(&path, &user)?;
                    }
                    Ok(path)
                });
                session.open(Working::new("Making the sample", job, |session, path| {
                    actions::open_vocabulary(session, &path, None)
                }));
            }
            Self::New => session.open(new_vocabulary()),
            Self::Load => work::load::into_new_vocabulary(session)?,
        }
        Ok(())
    }
}

fn new_vocabulary() -> Form {
    let described = |name| {
        let profile = Profile::built_in(name)?;
        let types: Vec<_> = profile.record_types.iter().take(3).map(|rule| &*rule.name).collect();
        Some((name, format!("{name}: {}, …", types.join(", "))))
    };
    let inputs = vec![
        Input::line(NAME, "").placeholder("a word, or a path such as ./terms.db"),
        Input::choice(
            PROFILE,
            "thesaurus",
            supply::named(Profile::built_in_names().filter_map(described)),
        ),
        Input::line(CODE, "").placeholder("stands before the ID in labels; optional"),
    ];
    Form::new("A new vocabulary", "Make it", inputs, |session, form| {
        let name: Option<PathBuf> = form.parsed(NAME)?;
        let (Some(name), Some(mut profile)) = (name, Profile::built_in(form.text(PROFILE))) else {
            return Err(Error::usage("A vocabulary needs a name", "Type one, such as costume."));
        };
        profile.code = form.parsed(CODE)?.unwrap_or(profile.code);
        let path = home::locate(&name)?;
        home::prepare_for(&path)?;
        Founding::with_facets(&path, profile, session.user.clone())?.finish()?;
        actions::open_vocabulary(session, &path, None)
    })
}

impl View for Welcome {
    fn draw(&mut self, canvas: &mut Canvas, _: &Session) {
        let width = canvas.dialog_width(74);
        let introduction = layout::wrap(INTRODUCTION, width.into());
        let above = introduction.len() + 1;
        let inside = canvas.dialog("broader", width, above + self.starts.items().len());
        canvas.lines(inside, introduction);
        let above = inside.height.min(above as u16);
        let list = Rect { y: inside.y + above, height: inside.height - above, ..inside };
        self.starts.draw(canvas, list, true, |start, _| {
            let (verb, what) = start.words();
            Line::from(vec![Span::styled(format!(" {verb:6}"), theme::KEY), what.into()])
        });
    }

    fn contexts(&self) -> &'static [Context] {
        &[]
    }

    fn hints(&self) -> Vec<Hint> {
        vec![(Command::Down, "next"), (Command::Select, "choose"), (Command::Close, "leave")]
    }

    fn run(&mut self, command: Command, session: &mut Session) -> Result<bool> {
        match (command, self.starts.current()) {
            (Command::Select, Some(start)) => start.run(session).map(|()| true),
            _ => Ok(self.starts.run(command)),
        }
    }

    fn click(&mut self, at: Position, session: &mut Session) -> Result<()> {
        if self.starts.click(at) {
            session.run(Command::Select);
        }
        Ok(())
    }

    fn refresh(&mut self, _: &mut Session) -> Result<()> {
        let is_sample = |path: &PathBuf| {
            samples::ALL.iter().any(|sample| path.file_stem() == Some(sample.name.as_ref()))
        };
        let own = home::vocabularies()?.into_iter().filter(|path| !is_sample(path));
        let starts = own.map(Start::Open).chain(samples::ALL.iter().map(Start::Sample));
        self.starts.replace(starts.chain([Start::New, Start::Load]).collect());
        Ok(())
    }
}
