//! A rotary control for a number, with its name above and its value below.

use std::f32::consts::PI;

use egui::{
    CursorIcon, Event, EventFilter, Id, Key, Pos2, Rect, RectAlign, Response, Sense, Stroke, Tooltip, Ui,
    Vec2, WidgetInfo, vec2,
};

use super::{Cut, cell_title, focus_ring, parameter_name, typed_value};
use crate::editor::controls::Controls;
use crate::editor::theme;
use crate::settings::parse_typed_quantity;
use crate::settings::{Kind, Number, Parameter};

const DIAMETER: f32 = 62.0;
/// To each side of straight up.
const SWEEP_RAD: f32 = 0.75 * PI;
/// The drag that covers the whole range.
const TRAVEL_POINTS: f32 = 240.0;
/// The share of the range that an arrow key or a notch of the wheel covers.
const NUDGE: f32 = 0.01;
/// How much slower everything moves with Shift held.
const FINE: f32 = 0.1;

pub fn knob(ui: &mut Ui, mut cell: Rect, controls: &mut Controls, parameter: Parameter, number: Number) {
    let (id, name) = (Id::unique(parameter), parameter_name(parameter));
    let value = controls.settings.get(parameter);
    cell_title(ui, &mut cell, parameter);
    let dial = Rect::from_center_size(
        cell.cut_top(DIAMETER + 14.0).center() + vec2(0.0, 3.0),
        Vec2::splat(DIAMETER),
    );
    let response = ui.interact(dial.expand(3.0), id, Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::slider(true, value.into(), &name));

    let instance = controls.instance.clone();
    let param = instance.param(parameter);
    let travel = param.travel_of(value);
    let step = display_step(parameter);
    let on_step = |value: f32| number.nearest((value / step).round() * step);
    if response.double_clicked() {
        controls.reset(parameter);
    } else if response.dragged() {
        // The drag keeps its own position: the host may echo a value late, and rounding would stall it.
        let held = ui.data(|data| data.get_temp(id)).filter(|_| !response.drag_started()).unwrap_or(travel);
        let moved = response.drag_delta() * drag_speed(ui) / TRAVEL_POINTS;
        let held = (held + moved.x - moved.y).clamp(0.0, 1.0);
        ui.data_mut(|data| data.insert_temp(id, held));
        controls.set(parameter, on_step(param.value_at(held)));
    } else {
        let arrows = arrow_keys(ui, &response);
        let nudges = arrows.x - arrows.y + wheel_notches(ui, &response);
        if nudges != 0.0 {
            let distance = (param.value_at(travel + nudges * NUDGE * drag_speed(ui)) - value).abs().max(step);
            controls.set(parameter, on_step(value + distance.copysign(nudges)));
        }
    }

    let origin = if number.min < 0.0 { param.travel_of(0.0) } else { 0.0 };
    paint(ui, dial, origin, travel, response.hovered() || response.dragged());
    focus_ring(ui, &response, DIAMETER);

    let entry_id = id.with("entry");
    let entry = Rect::from_center_size(cell.cut_top(22.0).center(), vec2(76.0, 22.0));
    let shown = display_value(parameter, value);
    if let Some(text) = typed_value(ui, entry, entry_id, &format!("{name} value"), &shown, false) {
        match parse_typed_quantity(&text, number.unit) {
            Some(value) => controls.set(parameter, number.nearest(value)),
            None => controls.refuse(format!(
                "{name} takes a number from {} to {} {}, not {text:?}",
                number.min, number.max, number.unit
            )),
        }
    }
    if response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        ui.memory_mut(|memory| memory.request_focus(entry_id));
    } else if response.clicked() || response.drag_started() {
        response.request_focus();
    }
    // Above the name: in its usual place the tooltip would cover the value.
    let mut tooltip = Tooltip::for_enabled(&response);
    tooltip.popup = tooltip.popup.align(RectAlign::TOP).gap(30.0);
    tooltip.show(|ui| {
        ui.set_max_width(ui.spacing().tooltip_width);
        ui.label(parameter.spec().help);
    });
    response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
}

fn paint(ui: &Ui, dial: Rect, origin: f32, travel: f32, active: bool) {
    let (painter, centre, radius) = (ui.painter(), dial.center(), DIAMETER / 2.0 - 2.0);
    let at = |travel: f32, radius: f32| {
        centre + radius * Vec2::angled((2.0 * travel - 1.0) * SWEEP_RAD - PI / 2.0)
    };
    let arc = |from: f32, to: f32, colour| {
        let points: Vec<Pos2> =
            (0..=48).map(|step| at(egui::lerp(from..=to, step as f32 / 48.0), radius)).collect();
        if (to - from).abs() > 0.004 {
            painter.line(points, Stroke::new(3.5, colour));
        }
        for end in [from, to] {
            painter.circle_filled(at(end, radius), 1.75, colour);
        }
    };
    arc(0.0, 1.0, theme::RAISED);
    arc(origin, travel, theme::ACCENT);
    painter.circle_filled(centre + vec2(0.0, 2.0), radius - 6.5, theme::BACKDROP);
    let fill = if active { theme::HOVERED } else { theme::RAISED };
    painter.circle(centre, radius - 8.0, fill, Stroke::new(1.0, theme::HOVERED));
    painter.line_segment([at(travel, 8.0), at(travel, radius - 11.0)], Stroke::new(2.0, theme::TEXT));
}

pub fn drag_speed(ui: &Ui) -> f32 {
    if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 }
}

/// The arrow keys pressed on a focused control, as steps on the screen.
pub fn arrow_keys(ui: &Ui, response: &Response) -> Vec2 {
    if !response.has_focus() {
        return Vec2::ZERO;
    }
    let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..EventFilter::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    ui.input(|input| {
        let presses = |key| input.num_presses(key) as f32;
        vec2(
            presses(Key::ArrowRight) - presses(Key::ArrowLeft),
            presses(Key::ArrowDown) - presses(Key::ArrowUp),
        )
    })
}

fn wheel_notches(ui: &Ui, response: &Response) -> f32 {
    let notches = |event: &Event| match event {
        Event::MouseWheel { delta, .. } if response.hovered() => (delta.x + delta.y).clamp(-1.0, 1.0),
        _ => 0.0,
    };
    ui.input(|input| input.events.iter().map(notches).sum())
}

fn unit_and_decimals(parameter: Parameter) -> (&'static str, usize) {
    match parameter.spec().kind {
        _ if parameter == Parameter::HeadRadius => (" cm", 2),
        Kind::Number(Number { unit: "deg", .. }) => ("°", 1),
        Kind::Number(Number { unit: "m", .. }) => (" m", 2),
        Kind::Number(Number { unit: "cm", .. }) => (" cm", 1),
        Kind::Number(Number { unit: "dB", .. }) => (" dB", 1),
        Kind::Number(Number { unit: "Hz", .. }) => (" Hz", 0),
        _ => (" %", 0),
    }
}

/// Drags land on values that the window can show in full.
pub fn display_step(parameter: Parameter) -> f32 {
    0.1f32.powi(unit_and_decimals(parameter).1 as i32)
}

pub fn display_value(parameter: Parameter, value: f32) -> String {
    let (unit, decimals) = unit_and_decimals(parameter);
    format!("{value:.decimals$}{unit}")
}
