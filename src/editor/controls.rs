//! The window's view of the instance, and its one way of changing parameters.

use std::sync::Arc;

use egui::Context;
use nice_plug::context::gui::GuiContext;

use super::relevance::is_audible;
use crate::acoustics::{Head, Layout};
use crate::plugin::{Instance, Status};
use crate::settings::{Parameter, Settings, SpeakerList};

pub(super) struct Controls {
    pub instance: Arc<Instance>,
    host: GuiContext,
    /// As the engine runs them, at the start of this frame.
    pub settings: Settings,
    pub status: Status,
    /// The last thing that the user asked for and could not have.
    pub refusal: Option<String>,
    /// Parameters whose gesture is open, with the value last sent.
    gestures: Vec<(Parameter, f32)>,
    edited: bool,
}

impl Controls {
    pub fn new(instance: Arc<Instance>, host: GuiContext) -> Self {
        let (settings, status) = (instance.playing_settings(), instance.status());
        Self { instance, host, settings, status, refusal: None, gestures: Vec::new(), edited: false }
    }

    pub fn begin_frame(&mut self) {
        (self.settings, self.status) = (self.instance.playing_settings(), self.instance.status());
    }

    /// Ends every gesture unless a drag goes on, so that no control can leave one open.
    pub fn end_frame(&mut self, egui: &Context) {
        if egui.dragged_id().is_none() {
            self.end_gestures();
        }
        if std::mem::take(&mut self.edited) {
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

    pub fn head(&self) -> Arc<Head> {
        self.status.imported_head.clone().unwrap_or_else(Head::built_in)
    }

    pub fn is_audible(&self, parameter: Parameter) -> bool {
        is_audible(parameter, self.layout(), &self.settings)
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
