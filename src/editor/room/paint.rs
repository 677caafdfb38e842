//! Drawing the room's furniture.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, Ui, Vec2, vec2};

use super::handles::{CABINET_OFFSET_POINTS, Handle, NOSE_OFFSET_POINTS, SIDE_VIEW_POINTS, handles};
use super::listener::Listener;
use super::view::{View, towards};
use crate::acoustics::{Ear, Pair, Role};
use crate::editor::controls::Controls;
use crate::editor::plots::{Swatch, key, scale_key};
use crate::editor::room::seat_map::BEST_DB;
use crate::editor::theme::{self, SMALL};
use crate::settings::Mode;

/// Rings of distance, and the array's zone.
pub fn floor(painter: &Painter, view: View, controls: &Controls) {
    let faint = Stroke::new(1.0, theme::GRID);
    painter.vline(view.origin.x, view.area.y_range(), faint);
    painter.hline(view.area.x_range(), view.origin.y, faint);
    let spacing_m = [0.1, 0.25, 0.5, 1.0, 2.0].into_iter().find(|metres| metres * view.points_per_m >= 44.0);
    let spacing_m = spacing_m.unwrap_or(4.0);
    for ring in 1..=12 {
        painter.circle_stroke(view.origin, spacing_m * ring as f32 * view.points_per_m, faint);
    }
    let corner = view.area.right_bottom() - vec2(8.0, 6.0);
    painter.text(corner, Align2::RIGHT_BOTTOM, format!("{spacing_m} m per ring"), SMALL, theme::FAINT);
    let settings = &controls.settings;
    if settings.mode == Mode::Array {
        let radius = view.head_radius_points(settings) + settings.zone_radius / 100.0 * view.points_per_m;
        let (centre, edge) = (Listener::of(view, controls).centre, theme::ACCENT.gamma_multiply(0.6));
        painter.circle(centre, radius, theme::ACCENT.gamma_multiply(0.18), Stroke::new(1.0, edge));
    }
}

/// The way from each speaker to the ears.
pub fn paths(painter: &Painter, view: View, controls: &Controls) {
    let settings = &controls.settings;
    let listener = Listener::of(view, controls);
    let ([left_ear, right_ear], seat) = (listener.ears(), listener.centre);
    let faint = |colour: Color32| Stroke::new(1.0, colour.gamma_multiply(0.22));
    for handle in handles(controls) {
        let from = handle.position(view, controls);
        match handle {
            Handle::Speaker(role @ (Role::Left(pair) | Role::Right(pair)))
                if settings.mode != Mode::Array && !handle.is_height() =>
            {
                let (near, far) =
                    if role == Role::Left(pair) { (left_ear, right_ear) } else { (right_ear, left_ear) };
                let amount =
                    if pair == Pair::Front { settings.front_amount } else { settings.surround_amount };
                let crossed = Stroke::new(1.0, theme::CORAL.gamma_multiply(0.8));
                if amount > 0.0 && !settings.bypass && !listener.is_out_of_reach {
                    painter.extend(Shape::dashed_line(&[from, far], crossed, 4.0, 4.0));
                } else {
                    painter.line_segment([from, far], crossed);
                }
                painter.line_segment([from, near], Stroke::new(1.5, theme::ACCENT));
            }
            Handle::Speaker(_) | Handle::Listed(_) => {
                painter.line_segment([from, seat], faint(theme::ACCENT));
            }
            Handle::Source(role) if settings.mode == Mode::Headphones && is_channel(role, controls) => {
                painter.line_segment([from, seat], faint(theme::AMBER));
            }
            _ => {}
        }
    }
}

fn is_channel(role: Role, controls: &Controls) -> bool {
    controls.layout().channel_of(role).is_some()
}

pub fn handle(painter: &Painter, view: View, handle: Handle, controls: &Controls, active: bool) {
    let settings = &controls.settings;
    let (at, outward) = (handle.drawn_at(view, controls), handle.direction(settings));
    let outline = if active { Color32::WHITE } else { theme::LABEL };
    let listener = Listener::of(view, controls);
    // While a tracked head is elsewhere, a trace of the seat stays to be dragged.
    let seat_outline = if listener.is_tracked && !active { outline.gamma_multiply(0.35) } else { outline };
    match handle {
        Handle::Speaker(role) if handle.is_height() => {
            painter.circle(at, 12.5, theme::RAISED, Stroke::new(1.2, outline));
            painter.text(at, Align2::CENTER_CENTER, role.name(), SMALL, theme::TEXT);
        }
        Handle::Source(role) if handle.is_height() => {
            painter.circle(
                at,
                11.5,
                theme::WELL,
                Stroke::new(1.5, if active { outline } else { theme::AMBER }),
            );
            painter.text(at, Align2::CENTER_CENTER, role.name(), SMALL, theme::AMBER);
        }
        Handle::Speaker(role) => speaker(painter, at, outward, role.name(), outline),
        Handle::Listed(index) => speaker(painter, at, outward, &(index + 1).to_string(), outline),
        Handle::Source(role) if is_channel(role, controls) => {
            painter.circle(
                at,
                9.5,
                theme::AMBER,
                Stroke::new(1.5, if active { outline } else { theme::WELL }),
            );
            painter.text(at, Align2::CENTER_CENTER, role.name(), SMALL, Color32::BLACK);
        }
        Handle::Source(_) => {
            painter.circle(
                at,
                5.0,
                theme::WELL,
                Stroke::new(1.5, if active { outline } else { theme::AMBER }),
            );
        }
        Handle::Seat if listener.is_tracked => {
            painter.circle_stroke(at, listener.radius, Stroke::new(1.0, seat_outline));
            head(painter, listener, controls, theme::TEXT);
            let forward = towards(listener.yaw_deg);
            nose(
                painter,
                listener.centre + (listener.radius + NOSE_OFFSET_POINTS) * forward,
                forward,
                theme::TEXT,
            );
        }
        Handle::Seat => head(painter, listener, controls, outline),
        Handle::Nose => nose(painter, at, outward, seat_outline),
        Handle::Elevation => {
            let pivot = handle.pivot(view, settings);
            let arc = (-4..=9)
                .map(|tens| pivot + SIDE_VIEW_POINTS * Vec2::angled((-10.0 * tens as f32).to_radians()));
            painter.line(arc.collect(), Stroke::new(1.5, theme::HOVERED));
            painter.line_segment([pivot, at], Stroke::new(1.0, theme::AMBER.gamma_multiply(0.4)));
            painter.circle(pivot, 6.0, theme::WELL, Stroke::new(1.0, theme::LABEL));
            painter.circle(
                at,
                5.5,
                theme::AMBER,
                Stroke::new(1.5, if active { outline } else { theme::WELL }),
            );
            let text = format!("Elev. {:.0}°", settings.source_elevation.round() + 0.0);
            painter.text(pivot + vec2(-10.0, 34.0), Align2::LEFT_TOP, text, SMALL, theme::FAINT);
        }
    }
}

/// A cabinet, with a horn that opens towards the listener.
fn speaker(painter: &Painter, centre: Pos2, outward: Vec2, name: &str, outline: Color32) {
    let corner = |aside: f32, back: f32| centre + aside * outward.rot90() + back * outward;
    let (stroke, mouth) = (Stroke::new(1.2, outline), 4.0 - CABINET_OFFSET_POINTS);
    let horn = vec![corner(-5.0, -10.0), corner(-11.0, mouth), corner(11.0, mouth), corner(5.0, -10.0)];
    let cabinet = vec![corner(-11.0, 10.0), corner(-11.0, -10.0), corner(11.0, -10.0), corner(11.0, 10.0)];
    painter.add(Shape::convex_polygon(horn, theme::HOVERED, stroke));
    painter.add(Shape::convex_polygon(cabinet, theme::RAISED, stroke));
    painter.text(centre, Align2::CENTER_CENTER, name, FontId::proportional(12.0), theme::TEXT);
}

fn nose(painter: &Painter, tip: Pos2, forward: Vec2, colour: Color32) {
    let (base, across) = (tip - NOSE_OFFSET_POINTS * forward, 4.0 * forward.rot90());
    painter.add(Shape::convex_polygon(
        vec![base + across, tip + forward, base - across],
        colour,
        Stroke::NONE,
    ));
}

fn head(painter: &Painter, listener: Listener, controls: &Controls, outline: Color32) {
    let Listener { centre, radius, .. } = listener;
    // The map shows through, since its best part is right here.
    painter.circle(centre, radius, theme::WELL.gamma_multiply(0.45), Stroke::new(1.5, outline));
    let ears = listener.ears();
    let headphones = controls.settings.mode == Mode::Headphones;
    if headphones {
        painter.line_segment(ears, Stroke::new(3.0, theme::ACCENT));
    }
    for (ear, at) in Ear::BOTH.into_iter().zip(ears) {
        if controls.instance.test_signal.ear() == Some(ear) {
            painter.circle_filled(at, 11.0, theme::ACCENT.gamma_multiply(0.45));
        }
        let (size, colour) = if headphones { (5.5, theme::ACCENT) } else { (3.0, outline) };
        painter.circle_filled(at, size, colour);
    }
}

pub fn readout(painter: &Painter, text: &str) {
    let corner = painter.clip_rect().right_top() + vec2(-10.0, 8.0);
    let galley = painter.layout_no_wrap(text.into(), theme::BODY, theme::TEXT);
    let rect = Align2::RIGHT_TOP.anchor_size(corner, galley.size());
    painter.rect_filled(rect.expand(4.0), theme::CORNER, theme::CARD);
    painter.galley(rect.min, galley, theme::TEXT);
}

pub fn legend(ui: &Ui, row: &mut Rect, controls: &Controls, with_map: bool) {
    let mode = controls.settings.mode;
    if matches!(mode, Mode::Cancel | Mode::Virtual) {
        key(ui, row, Swatch::Line, theme::ACCENT, "Direct");
        key(ui, row, Swatch::Dashes, theme::CORAL, "Cancelled");
    }
    if mode != Mode::Cancel {
        key(ui, row, Swatch::Dot, theme::AMBER, "Source");
    }
    if handles(controls).into_iter().any(Handle::is_height) {
        key(ui, row, Swatch::Ring, if mode == Mode::Cancel { theme::LABEL } else { theme::AMBER }, "Height");
    }
    if mode == Mode::Array {
        key(ui, row, Swatch::Dot, theme::ACCENT.gamma_multiply(0.5), "Zone");
    }
    if with_map {
        scale_key(ui, row, if row.width() > 170.0 { "Separation 0" } else { "0" }, &format!("{BEST_DB} dB"));
    }
}
