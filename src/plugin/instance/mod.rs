//! What the host's threads, the audio thread, the worker and the editor of one instance share.

mod calibrating;
mod heads;
mod hooks;
mod job;
mod saving;
mod tracking;

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::prelude::nice_error;

use super::alarm::Alarm;
use super::bus::Orders;
use super::meters::Meters;
use super::params::HostParam;
use super::state::{self, Preferences, Saved};
use super::sweep::SweepSwitch;
use super::test_signal::TestSignalSwitch;
use crate::acoustics::{Head, Layout};
use crate::engine::{EngineError, PreparedHead};
use crate::settings::{Parameter, Settings, SpeakerList};
use crate::tracking::Tracker;
use calibrating::Calibrating;
pub(crate) use calibrating::CalibrationStatus;
use hooks::Hooks;
use job::Job;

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
    pub(super) sweep: SweepSwitch,
    /// It takes the session's lock, so it is never called with that held.
    pub(super) tracker: Tracker,
    hooks: Hooks,
    /// The host has removed the plugin, though a window may still hold this.
    is_closed: AtomicBool,
}

#[derive(Default)]
struct Session {
    saved: Saved,
    /// The head in use, once the host has given a rate that the engine takes.
    prepared: Option<Arc<PreparedHead>>,
    /// The saved head with the saved calibration, if there is one.
    calibrated: Option<Arc<Head>>,
    calibrating: Calibrating,
    import: Option<Job<()>>,
    is_preparing_import: bool,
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
    /// The head that plays, with its calibration. It stays the same `Arc` until either changes.
    pub head: Arc<Head>,
    pub imported_head: Option<Arc<Head>>,
    pub calibration: CalibrationStatus,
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
            sweep: SweepSwitch::new(layout),
            tracker: Tracker::default(),
            hooks: Hooks::default(),
            is_closed: AtomicBool::new(false),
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
        let mut session = self.session();
        let is_change =
            session.saved.kept.remove(state::SPEAKERS).is_some() | (session.saved.speakers != speakers);
        session.saved.speakers = speakers;
        self.post_speakers(speakers);
        drop(session);
        if is_change {
            self.mark_modified();
        }
    }

    fn post_speakers(&self, speakers: Option<SpeakerList>) {
        self.post(|inbox| inbox.speakers = speakers.and_then(|list| self.fitting(list).ok()));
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
            head: session.head(),
            imported_head: session.saved.head.as_ref().map(|stored| stored.content.clone()),
            calibration: session.calibrating.status(&session.saved.calibration),
            rate_hz: session.prepared.as_ref().map(|prepared| prepared.rate_hz()),
            loading: session
                .import
                .as_ref()
                .map(|job| Loading { path: job.path.clone(), preparing: session.is_preparing_import }),
            import_error: session.import_error.clone(),
            state_problems: session.state_problems.clone(),
            engine_error: session.engine_error.clone(),
            speakers_error: session.saved.speakers.and_then(|list| self.fitting(list).err()),
        }
    }

    pub(crate) fn dismiss_problems(&self) {
        let mut session = self.session();
        session.state_problems.clear();
        (session.import_error, session.calibrating.error) = (None, None);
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
            self.sweep.stop_unless_begun();
        }
    }

    /// Cancels all slow work and lets go of the tracker's port, for good.
    pub(super) fn close(&self) {
        self.is_closed.store(true, Ordering::Release);
        self.session().cancel_import();
        self.cancel_calibration();
        self.alarm.ring();
        self.update_tracker();
    }

    pub(super) fn is_closed(&self) -> bool {
        self.is_closed.load(Ordering::Acquire)
    }

    fn session(&self) -> MutexGuard<'_, Session> {
        self.session.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
