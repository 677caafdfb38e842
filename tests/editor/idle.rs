//! The editor costs nothing without cause, and never touches the sound.

use uncross::analysis::Analysis;
use uncross::{Head, Layout, PreparedHead};

use crate::rig::Rig;

pub fn noise(frames: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(11);
    (0..frames).map(|_| 0.2 * (random.f32() - 0.5)).collect()
}

pub fn wants_a_frame(rig: &Rig) -> bool {
    rig.window.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay != std::time::Duration::MAX
}

#[test]
fn an_idle_editor_neither_repaints_nor_recomputes() {
    let mut rig = Rig::new(Layout::Surround51);
    for mode in ["Virtual", "Headphones", "Array", "Cancel"] {
        rig.pick(mode);
        rig.window.remove_cursor();
        rig.settle();
        let before = (rig.app().analyses_requested(), rig.repaint_requests());
        rig.play(&[0.0; 9600]);
        rig.frames();
        assert!(!wants_a_frame(&rig), "{mode}");
        assert_eq!((rig.app().analyses_requested(), rig.repaint_requests()), before);
    }
}

#[test]
fn the_plots_follow_automation_but_not_the_output_gain() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.settle();
    let analyses = rig.app().analyses_requested();
    assert!(rig.has("On MIT KEMAR") && rig.says("Sweet spot"));
    rig.automate("output_gain", -6.0);
    assert_eq!(rig.app().analyses_requested(), analyses);
    rig.automate("front_amount", 0.0);
    rig.settle();
    assert_eq!(rig.app().analyses_requested(), analyses + 1);
    assert!(rig.has("+0.0 dB") && rig.has("0.0 dB rms"));
}

#[test]
fn the_headline_is_what_real_people_get() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.settle();
    let head = PreparedHead::new(Head::built_in(), 48_000.0).unwrap();
    let front = &Analysis::new(Layout::Stereo, head, &rig.settings()).unwrap().report().pairs[0];
    let (mean_db, [low_db, high_db]) = (front.expected.mean_db, front.expected.spread_db.unwrap());
    assert!((15.0..21.0).contains(&mean_db) && front.separation.mean_db() > 40.0);
    assert!(rig.has(&format!("{mean_db:.0} dB")) && !rig.says("40 dB"));
    assert!(rig.has(&format!("({low_db:.0} to {high_db:.0}) on real people")));
}

#[test]
fn meters_repaint_while_there_is_sound_and_an_open_window() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.settle();
    let before = rig.repaint_requests();
    rig.play(&noise(4000));
    rig.window.step();
    assert!(rig.repaint_requests() > before && wants_a_frame(&rig));
    rig.window.run_steps(60);
    assert!(!wants_a_frame(&rig), "the bars have fallen");

    rig.close();
    let before = rig.repaint_requests();
    rig.play(&noise(4000));
    assert_eq!(rig.repaint_requests(), before);
}

#[test]
fn closing_ends_the_windows_thread() {
    let mut rig = Rig::new(Layout::Stereo);
    rig.close();
    let holders = std::sync::Arc::strong_count(rig.processor.instance());
    rig.open();
    rig.close();
    assert_eq!(std::sync::Arc::strong_count(rig.processor.instance()), holders);
}

#[test]
fn audio_is_identical_with_the_editor_open_or_closed() {
    let [open, closed] = [true, false].map(|open| {
        let mut rig = Rig::new(Layout::Surround51);
        if !open {
            rig.close();
        }
        let mut output = Vec::new();
        for step in 0..8 {
            rig.automate("speaker_angle", 10.0 + 3.0 * step as f32);
            output.push(rig.play(&noise(1500)));
        }
        output
    });
    assert!(open == closed);
}
