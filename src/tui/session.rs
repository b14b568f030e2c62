//! What every view shares: the open vocabulary, the marks, the last message, and the way to ask
//! for what only the editor as a whole can do.

use std::any::Any;
use std::collections::{HashMap, VecDeque};
use std::mem::take;
use std::path::Path;
use std::sync::mpsc::Sender;
use std::time::Duration;

use super::Launch;
use super::config::Settings;
use super::habits::Habits;
use super::job::{Connections, Job};
use super::keys::{Command, Keymap};
use super::memory::Memory;
use super::save::{Intent, Save};
use super::screen::{Event, Screen};
use super::shift::Shift;
use super::status_bar::{Message, Tone};
use super::tally::Tally;
use super::view::View;
use crate::edit::{Consent, Operation, Vocabulary};
use crate::error::{Error, Result};
use crate::home;
use crate::model::{Language, Profile, Role, Rule, SubjectId, Time, UserName};
use crate::progress::Progress;
use crate::store::{Past, Store};

const RECENT: usize = 8;

/// What to do with a result, later.
pub type Then<T> = Box<dyn FnOnce(&mut Session, T) -> Result<()>>;

/// Carried out in order, once the view that asked has returned.
pub(super) enum Effect {
    Open(Box<dyn View>),
    Close,
    CloseAll,
    CloseToFirst,
    /// Puts all the views aside, and brings them back.
    LeaveHome,
    ComeHome,
    Run(Command),
    Refresh,
    WithViews(Box<WithViews>),
    WithScreen(Box<WithScreen>),
}

type WithViews = dyn FnOnce(&mut [Box<dyn View>], &mut Session) -> Result<()>;
type WithScreen = dyn FnOnce(&mut Screen, &mut Session) -> Result<()>;

/// What is put aside while another state or another vocabulary is being read.
struct Home {
    vocabulary: (Vocabulary, Connections),
    marks: Vec<SubjectId>,
    recent: Vec<SubjectId>,
    bookmarks: Vec<SubjectId>,
    /// The scratch file that is being read, if it is one.
    _past: Option<Past>,
}

pub struct Session {
    pub user: UserName,
    /// No other program, path or vocabulary may be reached: see [`Session::refuse_if_restricted`].
    pub is_restricted: bool,
    pub keymap: Keymap,
    pub settings: Settings,
    /// In the order that they were marked.
    pub marks: Vec<SubjectId>,
    /// Records lately visited or picked, the latest first.
    pub recent: Vec<SubjectId>,
    pub last_search: String,
    /// By the name of the field: someone who cites one source all day finds it first.
    pub(super) last_chosen: HashMap<String, String>,
    pub started: Time,
    /// In the order that they were made.
    pub bookmarks: Vec<SubjectId>,
    pub habits: Habits,
    pub tally: Tally,
    pub shift: Option<Shift>,
    pub intent: Intent,
    pub(super) memory: Memory,
    pub(super) message: Message,
    /// Changes that wait for someone else's long write, oldest first.
    pub(super) waiting: VecDeque<Save>,
    pub(super) effects: VecDeque<Effect>,
    /// `None` on a first run, until one is chosen.
    vocabulary: Option<(Vocabulary, Connections)>,
    /// While that is the vocabulary as it was, or a reference.
    home: Option<Home>,
    events: Sender<Event>,
}

impl Session {
    pub(super) fn new(launch: &Launch, events: Sender<Event>) -> Result<Self> {
        Ok(Self {
            user: launch.user.clone(),
            is_restricted: launch.restricted,
            keymap: Keymap::load()?,
            settings: Settings::load()?,
            marks: Vec::new(),
            recent: Vec::new(),
            last_search: String::new(),
            last_chosen: HashMap::new(),
            started: Time::now(),
            bookmarks: Vec::new(),
            habits: Habits::default(),
            tally: Tally::default(),
            shift: None,
            intent: Intent::default(),
            home: None,
            memory: Memory::default(),
            message: Message::default(),
            waiting: VecDeque::new(),
            effects: VecDeque::new(),
            vocabulary: None,
            events,
        })
    }

    /// Changes the vocabulary under the views. `actions::open_vocabulary` replaces them too.
    pub(super) fn connect(&mut self, path: &Path) -> Result<()> {
        self.read_from(Vocabulary::open(path, self.user.clone())?)?;
        (self.home, self.intent) = (None, Intent::default());
        self.marks.clear();
        self.recent.clear();
        self.last_chosen.clear();
        self.memory = Memory::of(path, &self.user);
        (self.bookmarks, self.habits) = (self.memory.bookmarks(), self.memory.habits());

        if !self.is_restricted {
            home::remember_opened(path);
        }
        let chosen = self.memory.languages();
        self.set_languages(chosen.unwrap_or_else(|| self.settings.languages.clone()));
        Ok(())
    }

    /// Gives the vocabulary that was open until now.
    fn read_from(
        &mut self,
        mut vocabulary: Vocabulary,
    ) -> Result<Option<(Vocabulary, Connections)>> {
        vocabulary.store_mut().admit_visitor(self.is_restricted.then(|| self.user.clone()))?;
        vocabulary.store_mut().set_languages(
            self.store().map(|store| store.languages().to_vec()).unwrap_or_default(),
        );
        let connections = Connections::to(&vocabulary);
        self.tally = Tally::default();
        Ok(self.vocabulary.replace((vocabulary, connections)))
    }

    /// Puts the views aside, to read another vocabulary or an earlier state.
    pub(super) fn leave_home(&mut self, other: Vocabulary, past: Option<Past>) -> Result<()> {
        self.require_present()?;
        if !self.waiting.is_empty() {
            return Err(Error::failed(
                "A change is waiting to be saved",
                "Let it, or stop waiting.",
            ));
        }
        self.home = self.read_from(other)?.map(|vocabulary| Home {
            vocabulary,
            marks: take(&mut self.marks),
            recent: take(&mut self.recent),
            bookmarks: take(&mut self.bookmarks),
            _past: past,
        });
        self.effects.push_back(Effect::LeaveHome);
        Ok(())
    }

    pub fn come_home(&mut self) {
        if let Some(Home { vocabulary, marks, recent, bookmarks, .. }) = self.home.take() {
            (self.vocabulary, self.tally) = (Some(vocabulary), Tally::default());
            (self.marks, self.recent, self.bookmarks) = (marks, recent, bookmarks);
            self.effects.extend([Effect::ComeHome, Effect::Refresh]);
        }
    }

    /// The user's own vocabulary as it is now, even while they are away from it.
    pub fn today(&self) -> Result<&Store> {
        self.home.as_ref().map_or_else(|| self.store(), |home| Ok(home.vocabulary.0.store()))
    }

    pub fn is_away(&self) -> bool {
        self.home.is_some()
    }

    pub fn is_in_past(&self) -> bool {
        self.store().is_ok_and(|store| store.as_at().is_some())
    }

    pub fn role(&self) -> Role {
        self.vocabulary().and_then(Vocabulary::role).unwrap_or(Role::Reader)
    }

    fn connected(&self) -> Result<&(Vocabulary, Connections)> {
        let none = || Error::failed("No vocabulary is open", "Open or make one first.");
        self.vocabulary.as_ref().ok_or_else(none)
    }

    pub fn vocabulary(&self) -> Result<&Vocabulary> {
        Ok(&self.connected()?.0)
    }

    /// For quick reads. Whatever grows with the vocabulary belongs in a [`Session::job`].
    pub fn store(&self) -> Result<&Store> {
        Ok(self.vocabulary()?.store())
    }

    pub fn profile(&self) -> Result<&Profile> {
        Ok(self.store()?.profile())
    }

    pub fn set_languages(&mut self, languages: Vec<Language>) {
        if let Some((vocabulary, _)) = &mut self.vocabulary {
            vocabulary.store_mut().set_languages(languages);
            self.effects.push_back(Effect::Refresh);
        }
    }

    /// Has the views read again if anyone, a job of ours too, has saved since the last look.
    pub(super) fn look_for_changes(&mut self) -> Result<()> {
        if let Some((vocabulary, _)) = &mut self.vocabulary
            && vocabulary.store_mut().refresh()?
        {
            self.marks.retain(|id| vocabulary.store().contains(*id).unwrap_or(true));
            self.effects.push_back(Effect::Refresh);
        }
        Ok(())
    }

    /// For when the editor is ending, and there is no screen to ask or report on.
    pub(super) fn perform_unseen(&mut self, operation: &Operation) -> Result<()> {
        let Some((vocabulary, _)) = &mut self.vocabulary else { return Ok(()) };
        vocabulary.store().set_patience(Duration::from_secs(1))?;
        vocabulary.perform(operation, Consent::Unattended, &Progress::default()).map(drop)
    }

    /// So that a reader learns it before typing, and not after.
    pub fn require_editor(&self) -> Result<()> {
        self.require_present()?;
        crate::store::allow_change()?;
        self.vocabulary()?.require_role(Role::Editor, "change this vocabulary")
    }

    /// For a new record or a correction, which a reader may suggest.
    pub fn require_able_to_suggest(&self) -> Result<()> {
        self.require_present()?;
        match self.role() {
            Role::Reader => self.vocabulary()?.require_able_to_ask(),
            _ => self.require_editor(),
        }
    }

    pub fn require_present(&self) -> Result<()> {
        if !self.is_away() {
            return Ok(());
        }
        let what =
            if self.is_in_past() { "the vocabulary as it was" } else { "another vocabulary" };
        let hint = format!("{} goes back.", self.keymap.name(Command::AsItWas));
        Err(Error::failed(format!("This is {what}, and only to be read"), hint))
    }

    /// `action` completes "can't …".
    pub fn refuse_if_restricted(&self, action: &str) -> Result<()> {
        if !self.is_restricted {
            return Ok(());
        }
        let cause = format!("A restricted session can't {action}");
        Err(Error::refused(Rule::Roles, cause, "Ask someone with a shell on the server."))
    }

    /// The marked records, or else the one under the cursor.
    pub fn targets(&self, current: Option<SubjectId>) -> Vec<SubjectId> {
        if self.marks.is_empty() { current.into_iter().collect() } else { self.marks.clone() }
    }

    pub fn toggle_mark(&mut self, id: SubjectId) {
        match self.marks.iter().position(|marked| *marked == id) {
            Some(position) => drop(self.marks.remove(position)),
            None => self.marks.push(id),
        }
    }

    pub fn note_recent(&mut self, id: SubjectId) {
        self.recent.retain(|known| *known != id);
        self.recent.truncate(RECENT - 1);
        self.recent.insert(0, id);
    }

    /// Starts work on a connection of its own. The view keeps the job, and takes its result in
    /// [`View::settle`]; or `Working` does both, and shows the progress.
    pub fn job<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Vocabulary, &Progress) -> Result<T> + Send + 'static,
    ) -> Result<Job<T>> {
        let connections = self.connected()?.1.clone();
        let languages = self.store()?.languages().to_vec();
        Ok(Job::start(self.events.clone(), move |worker| connections.lend(worker, languages, work)))
    }

    /// As [`Session::job`], for work that needs no open vocabulary.
    pub fn job_apart<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Job<T> {
        Job::start(self.events.clone(), move |worker| work(&worker.progress))
    }

    pub fn open(&mut self, view: impl View) {
        self.effects.push_back(Effect::Open(Box::new(view)));
    }

    /// Closes the top view.
    pub fn close(&mut self) {
        self.effects.push_back(Effect::Close);
    }

    /// For when a change has been saved: after a wait for the file, the user may be somewhere else.
    pub fn close_if_on_top<V: View>(&mut self) {
        self.with_views(|views, session| {
            if views.last().is_some_and(|top| (&**top as &dyn Any).is::<V>()) {
                session.close();
            }
            Ok(())
        });
    }

    /// Gives a command to the view that is then on top, as if by its key.
    pub fn run(&mut self, command: Command) {
        self.effects.push_back(Effect::Run(command));
    }

    /// Acts on the uppermost view of a type, if there is one: how a dialog answers its opener.
    pub fn with<V: View>(&mut self, act: impl FnOnce(&mut V, &mut Self) -> Result<()> + 'static) {
        self.with_views(|views, session| {
            let mut views = views.iter_mut().rev().map(|view| &mut **view as &mut dyn Any);
            views.find_map(|view| view.downcast_mut()).map_or(Ok(()), |view| act(view, session))
        });
    }

    pub(super) fn with_views(
        &mut self,
        act: impl FnOnce(&mut [Box<dyn View>], &mut Self) -> Result<()> + 'static,
    ) {
        self.effects.push_back(Effect::WithViews(Box::new(act)));
    }

    pub(super) fn with_screen(
        &mut self,
        act: impl FnOnce(&mut Screen, &mut Self) -> Result<()> + 'static,
    ) {
        self.effects.push_back(Effect::WithScreen(Box::new(act)));
    }

    /// Tells what happened, in the status bar.
    pub fn say(&mut self, text: impl Into<String>) {
        self.message = Message::new(Tone::Plain, text.into());
    }

    pub fn report(&mut self, error: &Error) {
        self.message = Message::of(error);
    }
}
