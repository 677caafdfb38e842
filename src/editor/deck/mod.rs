//! The controls, a page at a time.

mod calibration;
mod head_import;
mod path_field;
mod speaker_list;
mod tape;
mod tracking;
mod tuning;

use egui::{Rect, Ui, vec2};

use super::controls::Controls;
use super::theme;
use super::widgets::{
    Button, Cut, Segments, card, choice_list, choice_name, knob, paragraph, parameter_name, text_width,
};
use crate::settings::{Kind, Mode, Parameter};
use calibration::CalibrationPage;
use head_import::HeadImport;
use tape::Tape;
use tracking::TrackingPage;
use tuning::Tuning;

const KNOB_WIDTH: f32 = 84.0;
/// Controls spread out in a wide window, up to this.
const WIDEST_CELL: f32 = 190.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Page {
    #[default]
    Main,
    Room,
    Speakers,
    Sources,
    Head,
    Tone,
    Surround,
    Engine,
    Calibration,
    Tracking,
}

impl Page {
    const ALL: [(Self, &str, &str); 10] = [
        (Self::Main, "Main", "All that most rooms need."),
        (Self::Room, "Room", "The other speakers, and where you sit."),
        (Self::Speakers, "Speakers", "The array's speakers, as a list."),
        (Self::Sources, "Sources", "Where the virtual sources stand."),
        (Self::Head, "Head", "The head that the filters assume, or your own."),
        (Self::Tone, "Tone", "How hard the filters work, and in which band."),
        (Self::Surround, "Surround", "The channels beyond left and right, and their order."),
        (Self::Engine, "Engine", "Accuracy against latency."),
        (Self::Calibration, "Calibration", "Measure your own ears and seat, with in-ear microphones."),
        (Self::Tracking, "Tracking", "Follow your head with a webcam or another tracker."),
    ];

    /// The page's parameters that do something now.
    fn parameters(self, controls: &Controls) -> Vec<Parameter> {
        use Parameter::*;
        let all: &[Parameter] = match (self, controls.settings.mode) {
            (Self::Main, self::Mode::Cancel) => {
                &[SpeakerAngle, SpeakerRadius, SurroundAngle, FrontAmount, HeadModel]
            }
            (Self::Main, self::Mode::Virtual) => {
                &[SpeakerAngle, SpeakerRadius, SourceAngle, FrontAmount, HeadModel]
            }
            (Self::Main, self::Mode::Headphones) => &[SourceAngle, SourceAzimuth, SourceDistance, HeadRadius],
            (Self::Main, self::Mode::Array) => {
                &[SpeakerAngle, SpeakerRadius, SurroundAngle, ZoneRadius, ZoneYaw]
            }
            (Self::Room, _) => &[SurroundAngle, BackAngle, SurroundRadius, ListenerX, ListenerY, ListenerYaw],
            (Self::Speakers | Self::Calibration, _) => &[],
            (Self::Sources, _) => {
                &[SourceAngle, SourceAzimuth, SourceElevation, SourceDistance, DistanceModel]
            }
            (Self::Head, _) => &[HeadModel, HeadRadius],
            (Self::Tone, _) => &[Compensation, CenterTone, MaxBoost, FrontLow, FrontHigh, MidGain],
            (Self::Surround, _) => &[
                SurroundAmount,
                SurroundLow,
                SurroundHigh,
                SurroundOutside,
                Center,
                HeightElevation,
                LfeGain,
                ChannelOrder,
            ],
            (Self::Engine, _) => &[Engine],
            (Self::Tracking, _) => &[Tracking, TrackingScale],
        };
        all.iter().copied().filter(|&parameter| controls.is_audible(parameter)).collect()
    }

    fn is_offered(self, controls: &Controls) -> bool {
        match self {
            Self::Speakers => controls.settings.mode == Mode::Array,
            Self::Calibration => matches!(controls.settings.mode, Mode::Cancel | Mode::Virtual),
            _ => !self.parameters(controls).is_empty(),
        }
    }
}

#[derive(Default)]
pub(super) struct Deck {
    page: Page,
    tape: Tape,
    import: HeadImport,
    tuning: Option<Tuning>,
    pub calibration: CalibrationPage,
    pub tracking: TrackingPage,
}

impl Deck {
    pub fn open(&mut self, page: Page) {
        self.page = page;
    }

    /// The page in view. Some have more to show than fits in the deck.
    pub fn page(&self, controls: &Controls) -> Page {
        if self.tuning.is_none() && self.page.is_offered(controls) { self.page } else { Page::Main }
    }

    /// The aids to setting up a room, which stand above its drawing and work in the deck.
    pub fn tools(&mut self, ui: &Ui, row: &mut Rect, controls: &mut Controls) {
        if self.tuning.is_some() {
            return;
        }
        let help = "Plays quiet noise, and guides you to the seat offset and head size that suit you.";
        if controls.settings.mode == Mode::Cancel
            && Button::new("Tune by ear", help).lit(true, theme::ACCENT).at_right(ui, row)
        {
            self.tuning = Some(Tuning::start(controls));
            ui.ctx().request_repaint();
        }
        if controls.is_audible(Parameter::SpeakerAngle)
            && tape::switch(ui, row, controls, self.page == Page::Main)
        {
            self.page = Page::Main;
            ui.ctx().request_repaint();
        }
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls) {
        self.import.poll(controls);
        let is_calibration_open = self.page(controls) == Page::Calibration;
        self.calibration.poll(controls, is_calibration_open);
        let (mut title, mut body) = card(ui, rect);
        if let Some(tuning) = self.tuning.take() {
            self.tuning = tuning.show(ui, title, body, controls);
            return;
        }
        self.tabs(ui, &mut title, controls);
        let mut parameters = self.page.parameters(controls);
        let has_tape = self.page == Page::Main && controls.instance.preferences().tape_measure;
        if has_tape && parameters.starts_with(&[Parameter::SpeakerAngle]) {
            self.tape.show(ui, body.cut_left(tape::WIDTH), controls);
            parameters.drain(..2);
        }

        let beside_panel = matches!(self.page, Page::Head | Page::Engine | Page::Tracking);
        cells(ui, &mut body, controls, &parameters, if beside_panel { 108.0 } else { WIDEST_CELL });
        let mut panel = body.shrink2(vec2(if beside_panel { 12.0 } else { 0.0 }, 0.0));
        panel.set_width(panel.width().min(640.0));
        match self.page {
            Page::Head => self.import.show(ui, panel, controls),
            Page::Speakers => speaker_list::show(ui, panel, controls),
            Page::Calibration => self.calibration.show_in_deck(ui, panel, controls),
            Page::Tracking => self.tracking.show_in_deck(ui, panel, controls),
            Page::Engine => {
                panel.cut_top(26.0);
                let text = "Precise suits mixing and listening; the host makes up for its latency. Live has none, \
                            for recording, games and video, and shifts the phase of the bass. A change may \
                            interrupt playback for a moment.";
                paragraph(ui, &mut panel, text, theme::BODY, theme::FAINT);
            }
            _ => {}
        }
    }

    fn tabs(&mut self, ui: &Ui, row: &mut Rect, controls: &Controls) {
        let pages: Vec<_> = Page::ALL.into_iter().filter(|(page, ..)| page.is_offered(controls)).collect();
        let options: Vec<_> = pages.iter().map(|&(_, name, help)| (name, help)).collect();
        let chosen = pages.iter().position(|(page, ..)| *page == self.page).unwrap_or(0);
        // The first tab's text lines up with the card's edge.
        row.min.x -= 8.0;
        let picked = Segments { id: "page", options: &options, chosen }.as_tabs(ui, row);
        self.page = pages[picked.unwrap_or(chosen)].0;
    }
}

/// Lays controls out from the left of `area`, each as wide as it needs plus a share of what is left.
fn cells(ui: &mut Ui, area: &mut Rect, controls: &mut Controls, parameters: &[Parameter], widest: f32) {
    let needed = |&parameter: &Parameter| {
        let ids = if let Kind::Choice(ids) = parameter.spec().kind { ids } else { &[] };
        let title_width = text_width(ui, &parameter_name(parameter), theme::BODY) + 5.0;
        let choice_widths = ids.iter().map(|id| text_width(ui, &choice_name(id), theme::BODY) + 26.0);
        choice_widths.fold(title_width.max(KNOB_WIDTH), f32::max)
    };
    let widths: Vec<f32> = parameters.iter().map(needed).collect();
    let spare = ((area.width() - widths.iter().sum::<f32>()) / widths.len() as f32).min(widest - KNOB_WIDTH);
    for (&parameter, width) in parameters.iter().zip(widths) {
        control(ui, area.cut_left((width + spare).floor()), controls, parameter);
    }
}

pub(super) fn control(ui: &mut Ui, cell: Rect, controls: &mut Controls, parameter: Parameter) {
    match parameter.spec().kind {
        Kind::Number(number) => knob(ui, cell, controls, parameter, number),
        Kind::Choice(ids) => choice_list(ui, cell, controls, parameter, ids),
        Kind::Toggle => choice_list(ui, cell, controls, parameter, &["off", "on"]),
    }
}
