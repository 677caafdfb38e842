//! The room from above.

mod handles;
mod listener;
mod paint;
mod remarks;
mod seat_map;
mod view;

use egui::{CursorIcon, Id, Key, Pos2, Rect, Response, Sense, Ui, Vec2, WidgetInfo};

use super::analyst::Findings;
use super::controls::Controls;
use super::relevance::is_height;
use super::theme;
use super::widgets::{Button, Cut, Segments, arrow_keys, card, drag_speed, focus_ring, label};
use crate::settings::{Mode, SpeakerList};
use handles::{Handle, handles};
use listener::Listener;
use remarks::Remarks;
use view::View;

/// How far an arrow key moves the handle that has the focus.
const NUDGE_POINTS: f32 = 3.0;

#[derive(Default)]
pub(super) struct Room {
    drag: Option<Drag>,
    remarks: Remarks,
}

struct Drag {
    /// Where the handle has been taken to. It leaves the pointer while Shift slows it.
    position: Pos2,
    /// Kept until the release: a view that refitted would slide away under the pointer.
    view: View,
}

impl Room {
    /// `tools` takes what it needs off the right of the title row.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        controls: &mut Controls,
        findings: &Findings,
        tools: impl FnOnce(&Ui, &mut Rect, &mut Controls),
    ) {
        let (mut title, mut body) = card(ui, rect);
        if controls.settings.mode == Mode::Array {
            list_buttons(ui, &mut title, controls);
        }
        tools(ui, &mut title, controls);
        label(ui, &mut title, "Room", theme::LARGE, theme::TEXT);
        let mut footer = body.cut_bottom(20.0);
        body.cut_bottom(4.0);

        self.drag.take_if(|_| ui.ctx().dragged_id().is_none());
        let view = View::fitted(ui, body, controls, self.drag.as_ref().map(|drag| drag.view));
        let painter = ui.painter().with_clip_rect(body);
        painter.rect_filled(body, theme::CORNER, theme::WELL);
        let listener = Listener::of(view, controls);
        listener.announce(ui);
        if let Some(map) = findings.seat_map.as_ref().filter(|_| !listener.is_out_of_reach) {
            // The seat's map stands in for that of every place, so a moving head costs no analysis.
            seat_map::paint(&painter, listener.carrying(view, controls), map);
            seat_map::summary(ui, &mut title, map);
        }
        paint::floor(&painter, view, controls);
        paint::paths(&painter, view, controls);
        paint::legend(ui, &mut footer, controls, findings.seat_map.is_some());

        if controls.settings.mode == Mode::Array && controls.settings.speakers.is_some() {
            let floor = ui.interact(body, Id::unique("floor"), Sense::CLICK);
            if let Some(pointer) = floor.interact_pointer_pos().filter(|_| floor.double_clicked()) {
                add_speaker(controls, view.place_at(pointer, Vec2::ZERO).azimuth_deg.round() as f32);
            }
        }
        for handle in handles(controls) {
            let response = self.interact(ui, view, handle, controls);
            let active = response.hovered() || response.dragged();
            paint::handle(&painter, view, handle, controls, active);
            focus_ring(ui, &response, response.rect.width());
            if response.dragged() {
                paint::readout(&painter, &handle.readout(controls));
            }
            response.on_hover_and_drag_cursor(CursorIcon::Grab).on_hover_text(handle.help());
        }
        self.remarks.show(ui, body, controls);
    }

    fn interact(&mut self, ui: &Ui, view: View, handle: Handle, controls: &mut Controls) -> Response {
        let area = Rect::from_center_size(
            handle.drawn_at(view, controls),
            Vec2::splat(handle.diameter(view, controls)),
        );
        let response = ui.interact(area, Id::unique(handle), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, handle.name()));
        let start = handle.position(view, controls);
        let deleted = response.has_focus() && ui.input(|input| input.key_pressed(Key::Delete));
        let nudge = arrow_keys(ui, &response) * NUDGE_POINTS * drag_speed(ui);
        if response.double_clicked() {
            handle.reset(controls);
        } else if response.drag_started() {
            // A drag is recognised only after some way, which counts too.
            let so_far =
                ui.input(|input| Some(input.pointer.interact_pos()? - input.pointer.press_origin()?));
            self.drag = Some(Drag { position: start + so_far.unwrap_or_default() * drag_speed(ui), view });
        } else if let Some(drag) = self.drag.as_mut().filter(|_| response.dragged()) {
            drag.position += response.drag_delta() * drag_speed(ui);
        } else if nudge != Vec2::ZERO {
            handle.move_to(start + nudge, view, controls);
        } else if let Handle::Listed(index) = handle
            && (response.secondary_clicked() || deleted)
        {
            remove_speaker(controls, index);
        }
        if let Some(drag) = self.drag.as_ref().filter(|_| response.dragged()) {
            handle.move_to(view.area.clamp(drag.position), view, controls);
        }
        if response.clicked() {
            response.request_focus();
        }
        response
    }
}

/// The choice between the layout's speakers and a list, and the list's length.
fn list_buttons(ui: &Ui, row: &mut Rect, controls: &mut Controls) {
    let azimuths_deg = array_azimuths_deg(controls);
    let custom = controls.settings.speakers.is_some();
    let options = [
        ("Layout", "The speakers of the track's layout, in symmetrical pairs."),
        ("Custom", "Any speakers on a circle, one for each output in turn."),
    ];
    match (Segments { id: "list", options: &options, chosen: custom.into() }).at_right(ui, row) {
        Some(0) => controls.set_speakers(None),
        Some(_) => set_list(controls, &azimuths_deg),
        None => {}
    }
    if !custom {
        return;
    }
    let remove = Button::new("Remove last", "Removes the speaker on the last output.");
    if remove.enabled(azimuths_deg.len() > SpeakerList::MIN).at_right(ui, row) {
        remove_speaker(controls, azimuths_deg.len() - 1);
    }
    if Button::new("Add", "Adds a speaker in the widest gap.").at_right(ui, row) {
        add_speaker(controls, middle_of_widest_gap_deg(&azimuths_deg));
    }
}

fn middle_of_widest_gap_deg(azimuths_deg: &[f32]) -> f32 {
    let mut turn: Vec<f32> = azimuths_deg.iter().map(|azimuth| azimuth.rem_euclid(360.0)).collect();
    turn.sort_by(f32::total_cmp);
    turn.extend(turn.first().map(|first| first + 360.0));
    let widest = turn.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    handles::wrapped_deg(widest.map_or(0.0, |gap| gap[0].midpoint(gap[1]).round()))
}

fn add_speaker(controls: &mut Controls, azimuth_deg: f32) {
    let mut azimuths_deg = array_azimuths_deg(controls);
    azimuths_deg.push(azimuth_deg);
    set_list(controls, &azimuths_deg);
}

fn remove_speaker(controls: &mut Controls, index: usize) {
    let others = array_azimuths_deg(controls).into_iter().enumerate().filter(|&(other, _)| other != index);
    set_list(controls, &others.map(|(_, azimuth_deg)| azimuth_deg).collect::<Vec<_>>());
}

fn set_list(controls: &mut Controls, azimuths_deg: &[f32]) {
    match SpeakerList::new(azimuths_deg) {
        Ok(list) => controls.set_speakers(Some(list)),
        Err(error) => controls.refuse(error),
    }
}

/// The list, or else the layout's speakers at ear height.
pub(super) fn array_azimuths_deg(controls: &Controls) -> Vec<f32> {
    let settings = &controls.settings;
    let layout = controls.layout();
    let own =
        layout.roles().iter().filter(|&&role| !is_height(role)).filter_map(|role| role.speaker(settings));
    settings.speakers.map_or_else(|| own.map(|place| place.azimuth_deg as f32).collect(), Vec::from)
}
