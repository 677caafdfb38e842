//! The window's view of the instance, and its one way of changing parameters.

use std::sync::Arc;

use egui::Context;
use nice_plug::context::gui::GuiContext;

use super::lookout::Lookout;
use super::relevance::is_audible;
use crate::acoustics::{Head, Layout};
use crate::plugin::{Instance, Status};
use crate::settings::{Parameter, Settings, SpeakerList};
use crate::tracking::TrackerStatus;

/// How long a running host may take to pass an edit back, before it counts as refused.
const ECHO_S: f64 = 0.4;

/// An edit that the host has yet to pass back. That happens with the next block of audio, and some hosts
/// send none while stopped; the control would seem stuck if it did not show the edit meanwhile.
struct Pending {
    parameter: Parameter,
    value: f32,
    /// The parameter's real value when the edit was made.
    replaces: f32,
}

pub(super) struct Controls {
    pub instance: Arc<Instance>,
    host: GuiContext,
    /// As they stand at the start of this frame, with the pending edits.
    pub settings: Settings,
    pub status: Status,
    pub tracker: TrackerStatus,
    lookout: Lookout,
    /// The last thing that the user asked for and could not have.
    pub refusal: Option<String>,
    /// Parameters whose gesture is open, with the value last sent.
    gestures: Vec<(Parameter, f32)>,
    pending: Vec<Pending>,
    last_edit_s: f64,
    edited: bool,
}

impl Controls {
    pub fn new(instance: Arc<Instance>, host: GuiContext) -> Self {
        let (settings, status) = (instance.playing_settings(), instance.status());
        Self {
            tracker: TrackerStatus::default(),
            lookout: Lookout::start(instance.clone()),
            instance,
            host,
            settings,
            status,
            refusal: None,
            gestures: Vec::new(),
            pending: Vec::new(),
            last_edit_s: 0.0,
            edited: false,
        }
    }

    pub fn begin_frame(&mut self, egui: &Context) {
        let waited_s = egui.input(|input| input.time) - self.last_edit_s;
        let refused = waited_s >= ECHO_S && self.instance.meters.take_running();
        self.pending.retain(|edit| {
            let dragged = self.gestures.iter().any(|&(parameter, _)| parameter == edit.parameter);
            dragged || !refused && self.instance.param(edit.parameter).value() == edit.replaces
        });
        if !self.pending.is_empty() && waited_s < ECHO_S {
            egui.request_repaint_after_secs((ECHO_S - waited_s) as f32);
        }
        let mut settings = self.instance.playing_settings();
        for edit in &self.pending {
            settings.set(edit.parameter, edit.value);
        }
        (self.settings, self.status) = (settings.sanitised(), self.instance.status());
        self.tracker = self.lookout.status(self.settings.tracking);
    }

    /// Ends every gesture unless a drag goes on, so that no control can leave one open.
    pub fn end_frame(&mut self, egui: &Context) {
        if egui.dragged_id().is_none() {
            self.end_gestures();
        }
        if std::mem::take(&mut self.edited) {
            self.last_edit_s = egui.input(|input| input.time);
            self.instance.meters.take_running();
            egui.request_repaint();
        }
    }

    fn end_gestures(&mut self) {
        for (parameter, _) in self.gestures.drain(..) {
            self.instance.param(parameter).end_gesture(&self.host.param_setter());
        }
    }

    pub fn layout(&self) -> Layout {
        self.instance.layout
    }

    /// The head in use, with any calibration.
    pub fn head(&self) -> Arc<Head> {
        self.status.head.clone()
    }

    pub fn is_audible(&self, parameter: Parameter) -> bool {
        is_audible(parameter, self.layout(), &self.settings, &self.head())
    }

    /// Sends a value to the host, within a gesture that lasts as long as the drag, if there is one.
    pub fn set(&mut self, parameter: Parameter, value: f32) {
        let (param, setter) = (self.instance.param(parameter), self.host.param_setter());
        match self.gestures.iter_mut().find(|(open, _)| *open == parameter) {
            Some((_, sent)) if *sent == value => return,
            Some((_, sent)) => *sent = value,
            None => {
                param.begin_gesture(&setter);
                self.gestures.push((parameter, value));
            }
        }
        self.pending.retain(|edit| edit.parameter != parameter);
        self.pending.push(Pending { parameter, value, replaces: param.value() });
        param.set(&setter, value);
        self.edited = true;
    }

    pub fn reset(&mut self, parameter: Parameter) {
        self.set(parameter, Settings::default().get(parameter));
    }

    /// Takes a list that the class has channels for, and otherwise says why not.
    pub fn set_speakers(&mut self, speakers: Option<SpeakerList>) {
        match speakers.map(|list| self.instance.fitting(list)).transpose() {
            Ok(speakers) => {
                self.instance.set_speakers(speakers);
                (self.refusal, self.edited) = (None, true);
            }
            Err(error) => self.refuse(format!("{error}. Uncross Ring has twelve.")),
        }
    }

    pub fn refuse(&mut self, reason: impl ToString) {
        (self.refusal, self.edited) = (Some(reason.to_string()), true);
    }
}

impl Drop for Controls {
    fn drop(&mut self) {
        self.end_gestures();
        self.instance.set_window_visible(false);
    }
}
