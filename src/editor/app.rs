//! The window's content: what it remembers while open, and where its parts go.

use std::sync::Arc;

use egui::{Context, CursorIcon, Id, Rect, Sense, Stroke, Ui, Vec2, ViewportCommand, vec2};
use nice_plug::context::gui::GuiContext;

use super::analyst::Analyst;
use super::controls::Controls;
use super::deck::{Deck, Page};
use super::output::Output;
use super::plots::Plots;
use super::preset_menu::PresetMenu;
use super::room::Room;
use super::theme::{self, GAP};
use super::widgets::Cut;
use super::{header, notices};
use crate::plugin::Instance;
use crate::presets::UserFolder;

pub(super) const DEFAULT_SIZE: Vec2 = vec2(1120.0, 720.0);
pub(super) const SMALLEST_SIZE: Vec2 = vec2(920.0, 620.0);
pub(super) const LARGEST_SIZE: Vec2 = vec2(4096.0, 4096.0);

const HEADER_HEIGHT: f32 = 52.0;
const DECK_HEIGHT: f32 = 176.0;
const OUTPUT_WIDTH: f32 = 290.0;

/// Lives exactly as long as its window.
pub struct App {
    controls: Controls,
    analyst: Analyst,
    presets: PresetMenu,
    room: Room,
    plots: Plots,
    deck: Deck,
    output: Output,
}

impl App {
    pub fn new(egui: &Context, instance: Arc<Instance>, host: GuiContext) -> Self {
        theme::apply(egui);
        instance.set_window_visible(true);
        Self {
            analyst: Analyst::start(instance.clone()),
            controls: Controls::new(instance, host),
            presets: PresetMenu::new(UserFolder::standard()),
            room: Room::default(),
            plots: Plots::default(),
            deck: Deck::default(),
            output: Output::default(),
        }
    }

    /// Keeps the user's presets in another folder than the standard one.
    #[must_use]
    pub fn with_preset_folder(mut self, path: std::path::PathBuf) -> Self {
        self.presets = PresetMenu::new(Ok(UserFolder::at(path)));
        self
    }

    /// How many analyses this window has asked for.
    pub fn analyses_requested(&self) -> u64 {
        self.analyst.requests()
    }

    pub fn is_analysing(&self) -> bool {
        self.analyst.is_busy()
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let controls = &mut self.controls;
        controls.begin_frame(ui.ctx());
        let findings = self.analyst.findings_for(controls);

        let window = ui.ctx().content_rect();
        ui.painter().rect_filled(window, 0.0, theme::BACKDROP);
        // Some hosts ignore the smallest size. Cropping is better than overlapping.
        let mut area = Rect::from_min_size(window.min, window.size().max(SMALLEST_SIZE));
        let top = area.cut_top(HEADER_HEIGHT).shrink2(vec2(GAP + 4.0, 0.0));
        if header::show(ui, top, controls, &mut self.presets) {
            self.deck.open(Page::Tracking);
        }
        let page = self.deck.page(controls);
        area = area.shrink2(vec2(GAP, 0.0));
        area.cut_bottom(GAP);
        notices::show(ui, &mut area, controls, page == Page::Calibration);

        let mut deck = area.cut_bottom(DECK_HEIGHT);
        area.cut_bottom(GAP);
        let output = deck.cut_right(OUTPUT_WIDTH);
        deck.cut_right(GAP);
        let room = area.cut_left((area.width() * 0.47).round());
        area.cut_left(GAP);

        if page != Page::Calibration {
            self.room
                .show(ui, room, controls, &findings, |ui, row, controls| self.deck.tools(ui, row, controls));
        }
        match page {
            Page::Calibration => self.deck.calibration.show_above(ui, [room, area], controls),
            Page::Tracking => self.deck.tracking.show_above(ui, area, controls),
            _ => self.plots.show(ui, area, controls, &findings),
        }
        self.deck.show(ui, deck, controls);
        self.output.show(ui, output, controls, &findings);
        resize_corner(ui, window);
        controls.end_frame(ui.ctx());
    }
}

/// For hosts whose own frame cannot be dragged.
fn resize_corner(ui: &Ui, window: Rect) {
    let corner = Rect::from_min_max(window.max - Vec2::splat(14.0), window.max);
    let response =
        ui.interact(corner, Id::unique("resize"), Sense::DRAG).on_hover_cursor(CursorIcon::ResizeNwSe);
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO) {
        let size = (pointer - window.min + corner.size() / 2.0).clamp(SMALLEST_SIZE, LARGEST_SIZE);
        ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(size.round()));
    }
    for length in [5.0, 9.0] {
        let ends = [window.max - vec2(length + 2.0, 2.0), window.max - vec2(2.0, length + 2.0)];
        ui.painter().line_segment(ends, Stroke::new(1.0, theme::FAINT));
    }
}
