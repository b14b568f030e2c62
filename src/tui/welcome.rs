//! The first run, and the way to another vocabulary: the user's own, a sample, a new one, a load.

use std::path::{Path, PathBuf};

use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use super::dialog::{Form, Input, Prompt, Working, supply};
use super::forms::owner;
use super::keys::{Command, Context};
use super::session::Session;
use super::view::{Hint, View};
use super::widget::{Canvas, List, layout};
use super::{actions, theme, work};
use crate::edit::Founding;
use crate::error::{Error, Result};
use crate::home;
use crate::model::{Profile, add_missing};
use crate::samples::{self, Sample};
use crate::tui::dialog::Name;

const NAME: Name = Name::new("name", "Name");
const PROFILE: Name = Name::new("profile", "It will hold");
const CODE: Name = Name::new("code", "Code");

const INTRODUCTION: &str = "An editor for hierarchies of concepts (a thesaurus, like Getty's Art & \
    Architecture Thesaurus), names of people and bodies, places, and archives. Every change is \
    saved at once, and can be undone.";
/// What each built-in profile is for.
const KINDS: [(&str, &str); 5] = [
    ("thesaurus", "Concepts: a thesaurus of your own"),
    ("aat", "Concepts, under the facets and rules of Getty's AAT"),
    ("ulan", "Names of people and corporate bodies, as in ULAN"),
    ("tgn", "Places, as in TGN"),
    ("rad", "Archives, described under RAD"),
];
const GETTY: [&str; 4] = [
    "Getty gives its vocabularies away, under a licence that asks for credit. They don't come with this program.",
    "1. Download the AAT from http://aatdownloads.getty.edu/VocabData/explicit.zip. If that has moved, http://vocab.getty.edu has the downloads, ULAN's and TGN's too.",
    "2. Put the file on the machine where this program runs. There is no need to unpack it.",
    "3. Load it. It becomes a vocabulary of its own, which you can search, edit and add to.",
];

enum Start {
    Open(PathBuf),
    Sample(&'static Sample),
    New,
    Other,
    Getty,
    Load,
}

#[derive(Default)]
pub struct Welcome {
    starts: List<Start>,
}

impl Start {
    /// A verb, what it is done to, and a quiet remark.
    fn words(&self) -> (&'static str, String, String) {
        let (verb, what, remark) = match self {
            Self::Open(path) => {
                let folder = path
                    .parent()
                    .filter(|folder| home::data_folder().is_ok_and(|own| own != *folder));
                return (
                    "Open",
                    home::name_of(path),
                    folder.map(|own| own.display().to_string()).unwrap_or_default(),
                );
            }
            Self::Sample(sample) => ("Try", sample.title, ""),
            Self::New => ("Make", "A new, empty vocabulary", ""),
            Self::Other => ("Open", "Another vocabulary file…", "by its path"),
            Self::Getty => ("Get", "Getty's AAT, ULAN or TGN", "where to download it"),
            Self::Load => ("Load", "A file of your own", "a spreadsheet, SKOS, MARC, REC or EAD"),
        };
        (verb, what.to_owned(), remark.to_owned())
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
            Self::New => session.open(new_vocabulary(session)),
            Self::Other => work::paths::choose_vocabulary(session, |session, paths| {
                paths.first().map_or(Ok(()), |path| actions::open_vocabulary(session, path, None))
            })?,
            Self::Getty => {
                let lines =
                    GETTY.into_iter().flat_map(|text| [Line::default(), text.into()]).skip(1);
                let prompt = Prompt::new("Getty's vocabularies", lines.collect());
                session.open(prompt.answers(&["Load it now", "Later"], |session, answer| {
                    if answer == 0 { work::load::into_new_vocabulary(session) } else { Ok(()) }
                }));
            }
            Self::Load => work::load::into_new_vocabulary(session)?,
        }
        Ok(())
    }
}

fn new_vocabulary(session: &Session) -> Form {
    let inputs = vec![
        Input::line(NAME, "").required().placeholder("a word, or a path such as ./terms.db"),
        Input::choice(PROFILE, "thesaurus", supply::named(KINDS)),
        owner::input(session),
        Input::line(CODE, "").under_more().placeholder("stands before the ID in labels; optional"),
    ];
    Form::new("A new vocabulary", "Make it", inputs, |session, form| {
        let name: Option<PathBuf> = form.parsed(NAME)?;
        let (Some(name), Some(mut profile)) = (name, Profile::built_in(form.text(PROFILE))) else {
            return Err(Error::usage("A vocabulary needs a name", "Type one, such as costume."));
        };
        profile.code = form.parsed(CODE)?.unwrap_or(profile.code);
        profile.default_contributor = owner::read(session, form);
        let path = home::locate(&name)?;
        home::prepare_for(&path)?;
        Founding::with_facets(&path, profile, session.user.clone())?.finish()?;
        actions::open_vocabulary(session, &path, None)
    })
    .introduced_by(vec![owner::EXPLANATION.into()])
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
            let (verb, what, remark) = start.words();
            Line::from(vec![
                Span::styled(format!(" {verb:6}"), theme::STRONG),
                what.into(),
                Span::styled(format!("  {remark}"), theme::QUIET),
            ])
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

    fn refresh(&mut self, session: &mut Session) -> Result<()> {
        let is_sample = |path: &PathBuf| {
            samples::ALL.iter().any(|sample| path.file_stem() == Some(sample.name.as_ref()))
        };
        let mut own = home::lately_opened();
        // The one that is open comes last, so that Enter goes back to the one before.
        if session.store().is_ok() && !own.is_empty() {
            own.rotate_left(1);
        }
        add_missing(
            &mut own,
            home::vocabularies()?.into_iter().map(|path| path.canonicalize().unwrap_or(path)),
        );
        let own = own.into_iter().filter(|path| !is_sample(path));
        let starts = own.map(Start::Open).chain(samples::ALL.iter().map(Start::Sample));
        self.starts
            .replace(starts.chain([Start::New, Start::Other, Start::Getty, Start::Load]).collect());
        Ok(())
    }
}
