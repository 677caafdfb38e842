//! Dragging things in the room.

use egui::{Key, PointerButton, Vec2, vec2};
use uncross::{Layout, Settings};

use crate::rig::{Rig, sofa_path};

fn azimuths(rig: &Rig) -> Vec<f32> {
    rig.settings().speakers.unwrap().into()
}

/// Drags a handle along its circle around the seat, to the left.
fn swing(rig: &mut Rig, label: &str, by_deg: f32, inset_points: f32) {
    let drawn = rig.position(label) - rig.position("Seat");
    let radius = drawn.length() - inset_points;
    let target = radius * Vec2::angled(drawn.angle() - by_deg.to_radians());
    rig.drag(label, target - radius * drawn.normalized());
}

/// A speaker is drawn this far behind its true place.
const CABINET: f32 = 22.0;

#[track_caller]
fn assert_near(value: f32, expected: f32) {
    assert!((value - expected).abs() <= 0.015 * expected.abs(), "{value} is not {expected}");
}

#[test]
fn dragging_a_speaker_sets_its_angle_and_radius_in_one_gesture() {
    let mut rig = Rig::new(Layout::Stereo);
    swing(&mut rig, "Speaker L", 15.0, CABINET);
    assert_near(rig.settings().speaker_angle, 45.0);
    assert_near(rig.settings().speaker_radius, 1.7);
    assert_eq!(rig.gestures(), ["Speaker Angle (=)", "Speaker Radius (=)"]);

    let inward = rig.position("Seat") - rig.position("Speaker R");
    rig.drag("Speaker R", inward.normalized() * (inward.length() - CABINET) / 2.0);
    assert_near(rig.settings().speaker_angle, 45.0);
    assert_near(rig.settings().speaker_radius, 0.85);

    rig.press(rig.position("Speaker R"), PointerButton::Primary, 2);
    assert_eq!(rig.settings(), Settings::default());
}

#[test]
fn a_speaker_stops_at_the_centre_line() {
    let mut rig = Rig::new(Layout::Stereo);
    swing(&mut rig, "Speaker L", -50.0, CABINET);
    assert_eq!(rig.settings().speaker_angle, 3.0);
}

#[test]
fn each_pair_of_a_surround_room_has_its_own_angle() {
    let mut rig = Rig::new(Layout::Surround71);
    swing(&mut rig, "Speaker Rs", 15.0, CABINET);
    swing(&mut rig, "Speaker Lb", 15.0, CABINET);
    assert_near(rig.settings().surround_angle, 95.0);
    assert_near(rig.settings().back_angle, 165.0);
    assert_eq!(rig.settings().speaker_angle, 30.0);
}

#[test]
fn dragging_the_head_sets_the_seat_and_its_nose_the_yaw() {
    let mut rig = Rig::new(Layout::Stereo);
    let points_per_cm = ((rig.position("Speaker L") - rig.position("Seat")).length() - CABINET) / 170.0;
    rig.drag("Seat", vec2(20.0, -10.0) * points_per_cm);
    assert_near(rig.settings().listener_x, 20.0);
    assert_near(rig.settings().listener_y, 10.0);
    swing(&mut rig, "Nose", 40.0, 0.0);
    assert_near(rig.settings().listener_yaw, 40.0);
}

#[test]
fn sources_are_dragged_in_angle_azimuth_distance_and_elevation() {
    let mut rig = Rig::new(Layout::Surround51);
    rig.pick("Virtual");
    swing(&mut rig, "Source R", -25.0, 0.0);
    assert_near(rig.settings().source_angle, 55.0);
    swing(&mut rig, "Source Ls", -40.0, 0.0);
    assert_near(rig.settings().source_azimuth, -40.0);
    rig.drag("Source C", (rig.position("Seat") - rig.position("Source C")) / 2.0);
    assert_near(rig.settings().source_distance, 0.85);
    rig.drag("Elevation", vec2(0.0, -42.0));
    assert_near(rig.settings().source_elevation, 45.0);
    assert_eq!(rig.settings().speaker_angle, 30.0, "the speaker under the source stays");
}

#[test]
fn an_elevation_that_the_head_lacks_is_named() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.pick("Headphones");
    rig.automate("source_elevation", 40.0);
    assert!(!rig.says("no measurements"));
    rig.processor.instance().import_head(sofa_path());
    rig.settle();
    assert!(rig.says("no measurements at an elevation of 40 degrees; its nearest, 0, is used"));
    rig.click("Hide");
    assert!(!rig.says("no measurements"));
    rig.automate("source_elevation", 60.0);
    assert!(rig.says("no measurements at an elevation of 60 degrees"));
}

#[test]
fn the_heights_of_7_1_4_stand_inside_the_ring_and_rise_when_dragged_inwards() {
    let mut rig = Rig::new(Layout::Surround714);
    let from_seat = |rig: &Rig, label: &str| rig.position(label) - rig.position("Seat");
    assert!(rig.has("7.1.4"));
    for (name, azimuth_deg) in [("Ltf", 45.0), ("Rtf", -45.0), ("Ltb", 135.0), ("Rtb", -135.0)] {
        let drawn = from_seat(&rig, &format!("Speaker {name}"));
        assert_near((-drawn.x).atan2(-drawn.y).to_degrees(), azimuth_deg);
    }

    rig.pick("Headphones");
    let (ring, height) = (from_seat(&rig, "Source C").length(), from_seat(&rig, "Source Rtb"));
    assert_near(height.length(), ring * 35f32.to_radians().cos());
    rig.gestures();
    rig.drag("Source Rtb", height.normalized() * ring * 50f32.to_radians().cos() - height);
    assert_near(rig.settings().height_elevation, 50.0);
    assert_eq!(rig.gestures(), ["Height Elevation (=)"]);

    rig.pick("Array");
    rig.pick("Custom");
    assert_eq!(azimuths(&rig), [30.0, -30.0, 0.0, 150.0, -150.0, 110.0, -110.0]);
}

#[test]
fn an_arrays_speakers_are_moved_added_and_removed_in_the_room() {
    let mut rig = Rig::new(Layout::Surround51);
    rig.pick("Array");
    rig.pick("Custom");
    assert_eq!(azimuths(&rig), [30.0, -30.0, 0.0, 110.0, -110.0]);
    swing(&mut rig, "Speaker 4", -30.0, CABINET);
    assert_near(azimuths(&rig)[3], 80.0);
    rig.press(rig.position("Seat") + vec2(0.0, 70.0), PointerButton::Primary, 2);
    assert_eq!(azimuths(&rig)[5].abs(), 180.0);

    rig.click("Add");
    assert!(rig.says("has 7 speakers, but there are only 6 channels"));
    rig.click("Dismiss");
    rig.press(rig.position("Speaker 3"), PointerButton::Secondary, 1);
    rig.click("Speaker 1");
    rig.key(Key::Delete);
    rig.click("Remove last");
    assert_eq!((azimuths(&rig).len(), azimuths(&rig)[0]), (3, -30.0));
    rig.pick("Layout");
    assert_eq!(rig.settings().speakers, None);
}

#[test]
fn a_typed_list_reaches_the_outputs_and_a_bad_one_changes_nothing() {
    let mut rig = Rig::new(Layout::Ring);
    rig.pick("Array");
    rig.pick("Speakers");
    rig.enter("Speaker azimuths", "0, 40, 80, 120, 160, -160, -120, -80, -40");
    rig.enter("Speaker azimuths", "0, left");
    assert!(rig.says("\"left\" is not an azimuth"));
    assert_eq!(azimuths(&rig).len(), 9);
    let output = rig.play(&crate::idle::noise(4000));
    let sounding = output.iter().map(|channel| channel.iter().any(|sample| sample.abs() > 1e-4));
    assert!(sounding.eq((0..12).map(|channel| channel < 9)));
}

#[test]
fn an_array_with_nothing_to_correct_says_so_in_place_of_its_maps() {
    let mut rig = Rig::new(Layout::Surround51);
    rig.pick("Array");
    rig.settle();
    assert!(rig.says("Every source stands at a speaker") && !rig.says("how far the head moves"));
    rig.automate("surround_angle", 150.0);
    rig.settle();
    assert!(rig.says("how far the head moves") && !rig.says("Every source stands at a speaker"));
}
