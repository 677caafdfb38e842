//! What the host's threads, the audio thread, the worker and the editor of one instance share.

mod heads;
mod hooks;

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::prelude::{ParamPtr, Params, nice_error};

use super::bus::Orders;
use super::meters::Meters;
use super::params::HostParam;
use super::state::{self, Fields, Preferences, Saved};
use super::test_signal::TestSignalSwitch;
use super::worker::Alarm;
use crate::acoustics::{Head, Layout};
use crate::engine::{EngineError, PreparedHead};
use crate::settings::{Parameter, Settings, SpeakerList};
use hooks::Hooks;

/// One plugin instance, apart from its audio processing.
pub struct Instance {
    pub(crate) layout: Layout,
    params: Vec<HostParam>,
    /// Raised after a parameter or the inbox changes: all that a quiet `process` call has to look at.
    changed: Arc<AtomicBool>,
    /// Never held during slow work, and never touched by the audio thread.
    session: Mutex<Session>,
    inbox: Mutex<Inbox>,
    pub(crate) meters: Meters,
    pub(crate) test_signal: TestSignalSwitch,
    pub(super) alarm: Arc<Alarm>,
    pub(super) orders: Orders,
    hooks: Hooks,
}

#[derive(Default)]
struct Session {
    saved: Saved,
    /// The head in use, once the host has given a rate that the engine takes.
    prepared: Option<Arc<PreparedHead>>,
    /// Counts choices of head, so that a slow import cannot overrule a later choice.
    head_ticket: u64,
    import_request: Option<PathBuf>,
    loading: Option<Loading>,
    import_error: Option<String>,
    state_problems: Vec<String>,
    engine_error: Option<EngineError>,
}

/// What waits for the audio thread.
#[derive(Default)]
pub(super) struct Inbox {
    pub head: Option<Arc<PreparedHead>>,
    pub speakers: Option<SpeakerList>,
}

/// An import in progress.
#[derive(Clone, Debug)]
pub(crate) struct Loading {
    pub path: PathBuf,
    /// The file has been read, and its filters are being computed.
    pub preparing: bool,
}

/// The editor's copy of what is not a parameter.
pub(crate) struct Status {
    pub imported_head: Option<Arc<Head>>,
    pub rate_hz: Option<f64>,
    pub loading: Option<Loading>,
    pub import_error: Option<String>,
    pub state_problems: Vec<String>,
    pub engine_error: Option<EngineError>,
    pub speakers_error: Option<EngineError>,
}

impl Instance {
    pub(super) fn new(layout: Layout) -> Self {
        let (changed, alarm) = (Arc::new(AtomicBool::new(false)), Arc::new(Alarm::default()));
        let param = |&parameter: &Parameter| {
            let (changed, alarm) = (changed.clone(), alarm.clone());
            HostParam::new(parameter, move || {
                changed.store(true, Ordering::Release);
                if matches!(parameter, Parameter::Engine | Parameter::Tracking) {
                    alarm.ring();
                }
            })
        };
        Self {
            layout,
            params: Parameter::ALL.iter().map(param).collect(),
            changed,
            session: Mutex::default(),
            inbox: Mutex::default(),
            meters: Meters::default(),
            test_signal: TestSignalSwitch::default(),
            alarm,
            orders: Orders::of(layout),
            hooks: Hooks::default(),
        }
    }

    pub(crate) fn param(&self, parameter: Parameter) -> &HostParam {
        &self.params[parameter as usize]
    }

    /// The parameters and the speaker list, as the engine runs them. Not for the audio thread.
    pub fn playing_settings(&self) -> Settings {
        let speakers = self.session().saved.speakers.and_then(|list| self.fitting(list).ok());
        self.settings_with(speakers).sanitised()
    }

    pub(super) fn settings_with(&self, speakers: Option<SpeakerList>) -> Settings {
        let mut settings = Settings { speakers, ..Settings::default() };
        for (&parameter, param) in Parameter::ALL.iter().zip(&self.params) {
            settings.set(parameter, param.value());
        }
        settings
    }

    /// The list, if the class has a channel for each of its speakers.
    pub(crate) fn fitting(&self, list: SpeakerList) -> Result<SpeakerList, EngineError> {
        let (speakers, channels) = (list.azimuths_deg().len(), self.layout.channels());
        if speakers <= channels { Ok(list) } else { Err(EngineError::TooManySpeakers { speakers, channels }) }
    }

    /// For each channel of the bus, the layout's channel that it carries. Never locks or allocates.
    pub fn bus_order(&self) -> impl Iterator<Item = usize> + use<> {
        let slots = self.orders.slots(self.settings_with(None).channel_order);
        slots.into_iter().take(self.layout.channels()).map(usize::from)
    }

    pub fn set_speakers(&self, speakers: Option<SpeakerList>) {
        if self.install_speakers(speakers) != speakers {
            self.mark_modified();
        }
    }

    /// Returns the list that it replaces.
    fn install_speakers(&self, speakers: Option<SpeakerList>) -> Option<SpeakerList> {
        let mut session = self.session();
        session.saved.kept.remove(state::SPEAKERS);
        self.post(|inbox| inbox.speakers = speakers.and_then(|list| self.fitting(list).ok()));
        std::mem::replace(&mut session.saved.speakers, speakers)
    }

    pub(crate) fn preferences(&self) -> Preferences {
        self.session().saved.preferences.clone()
    }

    pub(crate) fn change_preferences(&self, change: impl FnOnce(&mut Preferences)) {
        let saved = &mut self.session().saved;
        let before = saved.preferences.clone();
        change(&mut saved.preferences);
        if saved.preferences != before {
            saved.kept.remove(state::EDITOR);
        }
    }

    pub(crate) fn status(&self) -> Status {
        let session = self.session();
        Status {
            imported_head: session.saved.head.as_ref().map(|stored| stored.head.clone()),
            rate_hz: session.prepared.as_ref().map(|prepared| prepared.rate_hz()),
            loading: session.loading.clone(),
            import_error: session.import_error.clone(),
            state_problems: session.state_problems.clone(),
            engine_error: session.engine_error.clone(),
            speakers_error: session.saved.speakers.and_then(|list| self.fitting(list).err()),
        }
    }

    pub(crate) fn dismiss_problems(&self) {
        let mut session = self.session();
        session.state_problems.clear();
        session.import_error = None;
    }

    pub(super) fn report_engine_error(&self, error: Option<EngineError>) {
        if let Some(error) = &error {
            nice_error!("Uncross passes the audio untouched: {error}");
        }
        self.session().engine_error = error;
        self.request_repaint();
    }

    fn post(&self, change: impl FnOnce(&mut Inbox)) {
        change(&mut self.inbox.lock().unwrap_or_else(PoisonError::into_inner));
        self.mark_changed();
    }

    pub(super) fn mark_changed(&self) {
        self.changed.store(true, Ordering::Release);
    }

    pub(super) fn take_changed(&self) -> bool {
        self.changed.load(Ordering::Relaxed) && self.changed.swap(false, Ordering::Acquire)
    }

    /// Never waits. It fails only during a `post`, which raises `changed` again when it is done.
    pub(super) fn try_inbox(&self) -> Option<MutexGuard<'_, Inbox>> {
        self.inbox.try_lock().ok()
    }

    /// Without a window in view nothing is metered, and the test signal cannot go on.
    pub(crate) fn set_window_visible(&self, visible: bool) {
        self.meters.watch(visible);
        if !visible {
            self.test_signal.set(false);
        }
    }

    fn session(&self) -> MutexGuard<'_, Session> {
        self.session.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

// SAFETY: the pointers must stay valid as long as `self`. They point into `params`, which never changes
// after `new`.
unsafe impl Params for Instance {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry =
            |&id: &Parameter| (id.id().into(), self.param(id).as_ptr(), format!("{:?}", id.spec().group));
        Parameter::ALL.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> Fields {
        self.session().saved.to_fields()
    }

    /// The framework calls neither `activate` nor `reset` after this, so everything is made ready here,
    /// and the next `process` call picks it up.
    fn deserialize_fields(&self, fields: &Fields) {
        let (before, ticket) = {
            let session = self.choose_head();
            (session.saved.clone(), session.head_ticket)
        };
        let (saved, problems) = before.restored(fields);
        self.install_head(saved.head, ticket, true);
        self.install_speakers(saved.speakers);
        for problem in &problems {
            nice_error!("{problem}");
        }
        if let Some(Err(error)) = saved.speakers.map(|list| self.fitting(list)) {
            nice_error!("The layout's own speakers are used: {error}");
        }
        let mut session = self.session();
        (session.saved.preferences, session.saved.kept) = (saved.preferences, saved.kept);
        session.state_problems = problems;
    }
}
