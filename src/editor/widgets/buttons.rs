//! Buttons, and the two ways of picking one of a few.

use egui::{Align2, Color32, CursorIcon, Id, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, vec2};

use super::{Cut, cell_title, focus_ring, label, parameter_name, text_width};
use crate::editor::controls::Controls;
use crate::editor::theme::{self, BODY, CORNER};
use crate::settings::{Kind, Parameter};

const SIDE_PADDING: f32 = 11.0;

pub struct Button<'a> {
    text: &'a str,
    help: &'a str,
    lit: Option<Color32>,
    enabled: bool,
    is_switch: bool,
}

impl<'a> Button<'a> {
    pub fn new(text: &'a str, help: &'a str) -> Self {
        Self { text, help, lit: None, enabled: true, is_switch: false }
    }

    /// Fills the button with a colour, for a switch that is on or the step to take next.
    pub fn lit(self, lit: bool, colour: Color32) -> Self {
        Self { lit: lit.then_some(colour), ..self }
    }

    /// As `lit`, for a switch whose state screen readers must know too.
    pub fn switch(self, is_on: bool, colour: Color32) -> Self {
        Self { is_switch: true, ..self.lit(is_on, colour) }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    /// Takes its place off the left of `row`, and returns whether it was pressed.
    pub fn at_left(self, ui: &Ui, row: &mut Rect) -> bool {
        let rect = row.cut_left(self.width(ui));
        row.cut_left(6.0);
        self.show(ui, rect)
    }

    pub fn at_right(self, ui: &Ui, row: &mut Rect) -> bool {
        let rect = row.cut_right(self.width(ui));
        row.cut_right(6.0);
        self.show(ui, rect)
    }

    fn width(&self, ui: &Ui) -> f32 {
        text_width(ui, self.text, BODY) + 2.0 * SIDE_PADDING
    }

    pub fn show(self, ui: &Ui, rect: Rect) -> bool {
        let sense = if self.enabled { Sense::click() } else { Sense::hover() };
        let response = ui.interact(rect, Id::unique(("button", self.text, self.help)), sense);
        response.widget_info(|| WidgetInfo {
            selected: self.is_switch.then_some(self.lit.is_some()),
            ..WidgetInfo::labeled(Role::Button, self.enabled, self.text)
        });
        let (fill, ink) = match self.lit {
            _ if !self.enabled => (theme::GRID.gamma_multiply(0.6), theme::FAINT.gamma_multiply(0.7)),
            Some(colour) => (colour.gamma_multiply(if response.hovered() { 0.34 } else { 0.22 }), colour),
            None => (if response.hovered() { theme::HOVERED } else { theme::RAISED }, theme::TEXT),
        };
        ui.painter().rect_filled(rect, CORNER, fill);
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, self.text, BODY, ink);
        focus_ring(ui, &response, CORNER);
        response.on_hover_text(self.help).clicked()
    }
}

/// A row of options, each a name with its tooltip, of which one is chosen.
pub struct Segments<'a> {
    pub id: &'a str,
    pub options: &'a [(&'a str, &'a str)],
    pub chosen: usize,
}

impl Segments<'_> {
    pub fn width(&self, ui: &Ui) -> f32 {
        self.options
            .iter()
            .map(|(name, _)| text_width(ui, name, BODY) + 2.0 * SIDE_PADDING - 4.0)
            .sum::<f32>()
            + 4.0
    }

    /// Returns the option that was picked, if it is a new one.
    pub fn show(&self, ui: &Ui, rect: Rect) -> Option<usize> {
        ui.painter().rect_filled(rect, CORNER + 1.0, theme::WELL);
        self.each(ui, rect.shrink(2.0), |response, chosen| {
            if chosen {
                ui.painter().rect_filled(response.rect, CORNER - 1.0, theme::RAISED);
            }
            if chosen { theme::ACCENT } else { resting_ink(response) }
        })
    }

    pub fn at_left(&self, ui: &Ui, row: &mut Rect) -> Option<usize> {
        let rect = row.cut_left(self.width(ui));
        row.cut_left(8.0);
        self.show(ui, rect)
    }

    pub fn at_right(&self, ui: &Ui, row: &mut Rect) -> Option<usize> {
        self.at_right_within(ui, row, f32::INFINITY)
    }

    /// Closes the options up if they would be wider than `widest`.
    pub fn at_right_within(&self, ui: &Ui, row: &mut Rect, widest: f32) -> Option<usize> {
        let rect = row.cut_right(self.width(ui).min(widest));
        row.cut_right(8.0);
        self.show(ui, rect)
    }

    /// As `show`, drawn as tabs from the left of `row`.
    pub fn as_tabs(&self, ui: &Ui, row: &mut Rect) -> Option<usize> {
        self.each(ui, row.cut_left(self.width(ui)), |response, chosen| {
            if chosen {
                let line = response.rect.shrink2(vec2(9.0, 0.0));
                ui.painter().hline(line.x_range(), line.bottom(), Stroke::new(2.0, theme::ACCENT));
            }
            if chosen { theme::TEXT } else { resting_ink(response) }
        })
    }

    fn each(&self, ui: &Ui, mut row: Rect, paint: impl Fn(&Response, bool) -> Color32) -> Option<usize> {
        let widths: Vec<f32> = self.options.iter().map(|(name, _)| text_width(ui, name, BODY)).collect();
        let padding = (row.width() - widths.iter().sum::<f32>()) / widths.len() as f32;
        let mut picked = None;
        for (index, (&(name, help), width)) in self.options.iter().zip(widths).enumerate() {
            let chosen = index == self.chosen;
            let response =
                option(ui, row.cut_left(width + padding), Id::unique((self.id, name)), name, chosen);
            let ink = paint(&response, chosen);
            ui.painter().text(response.rect.center(), Align2::CENTER_CENTER, name, BODY, ink);
            if response.on_hover_text(help).clicked() && !chosen {
                picked = Some(index);
                ui.ctx().request_repaint();
            }
        }
        picked
    }
}

fn option(ui: &Ui, rect: Rect, id: Id, name: &str, chosen: bool) -> Response {
    let response = ui.interact(rect, id, Sense::click()).on_hover_cursor(CursorIcon::PointingHand);
    response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, chosen, name));
    focus_ring(ui, &response, CORNER);
    response
}

fn resting_ink(response: &Response) -> Color32 {
    if response.hovered() { theme::TEXT } else { theme::FAINT }
}

/// A choice parameter, with all its values in view.
pub fn choice_list(ui: &Ui, mut cell: Rect, controls: &mut Controls, parameter: Parameter, ids: &[&str]) {
    const ROW_HEIGHT: f32 = 20.0;
    cell_title(ui, &mut cell, parameter);
    cell.cut_top(3.0);
    let widest = ids.iter().map(|id| text_width(ui, &choice_name(id), BODY)).fold(56.0, f32::max);
    let list = cell.cut_top(ROW_HEIGHT * ids.len() as f32 + 4.0);
    let list = Rect::from_center_size(list.center(), vec2(widest + 22.0, list.height()));
    ui.painter().rect_filled(list, CORNER + 1.0, theme::WELL);
    let mut rows = list.shrink(2.0);
    for (index, id) in ids.iter().enumerate() {
        let (row, name) = (rows.cut_top(ROW_HEIGHT), choice_name(id));
        let chosen = controls.settings.get(parameter) == index as f32;
        let response = option(ui, row, Id::unique((parameter, index)), &name, chosen);
        if chosen {
            ui.painter().rect_filled(row, CORNER - 1.0, theme::RAISED);
        }
        let ink = if chosen { theme::ACCENT } else { resting_ink(&response) };
        ui.painter().text(row.center(), Align2::CENTER_CENTER, name, BODY, ink);
        if response.on_hover_text(parameter.spec().help).clicked() {
            controls.set(parameter, index as f32);
        }
    }
}

/// The same in one row, from the left of `row`.
pub fn choice_row(ui: &Ui, row: &mut Rect, controls: &mut Controls, parameter: Parameter) {
    let Kind::Choice(ids) = parameter.spec().kind else { return };
    label(ui, row, &parameter_name(parameter), BODY, theme::LABEL);
    let names: Vec<String> = ids.iter().map(|id| choice_name(id)).collect();
    let options: Vec<_> = names.iter().map(|name| (name.as_str(), parameter.spec().help)).collect();
    let chosen = controls.settings.get(parameter) as usize;
    if let Some(picked) = (Segments { id: parameter.id(), options: &options, chosen }).at_left(ui, row) {
        controls.set(parameter, picked as f32);
    }
}

/// "free-field" becomes "Free field".
pub fn choice_name(id: &str) -> String {
    match id {
        "hirsch-tahara" => "Hirsch-Tahara".into(),
        "wav" | "smpte" => id.to_uppercase(),
        _ => id[..1].to_uppercase() + &id[1..].replace('-', " "),
    }
}
