//! What the user does in the window reaches the host.

use clack_extensions::gui::PluginGui;

use crate::daw::{Clap, Format, in_both_formats};
use crate::desktop::{Desk, places, take_screen};

in_both_formats!(
    #[ignore = "needs a screen"]
    a_drag_reaches_the_host_as_whole_gestures,
    #[ignore = "needs a screen"]
    editing_the_speaker_list_marks_the_project_modified,
    #[ignore = "needs a screen"]
    closing_the_window_stops_the_test_noise,
    #[cfg(windows)]
    #[ignore = "needs a screen"]
    the_space_bar_reaches_the_host_unless_text_is_being_typed,
);

fn a_drag_reaches_the_host_as_whole_gestures<F: Format>() {
    let (_screen, [[x, y]], mut desk) = (take_screen(), places(["Speaker L"]), Desk::<F>::new());
    desk.open(None);
    // Until the first frame is drawn, there is nothing to take hold of.
    desk.run_until("the drag narrows the angle", |desk| {
        desk.drag(&[0, 1, 2, 3].map(|step| [x + 25 * step, y - 8 * step]));
        desk.track.plugin.save()["params"]["speaker_angle"]["f32"].as_f64().unwrap() < 28.0
    });
    let mut gestures = String::new();
    desk.run_until("both gestures have begun and ended", |desk| {
        let news = desk.track.news();
        assert!(!news.modified, "the host knows of parameters by itself");
        gestures += &news.gestures;
        gestures.ends_with("(())")
    });
}

fn editing_the_speaker_list_marks_the_project_modified<F: Format>() {
    let (_screen, path, mut desk) = (take_screen(), places(["Array", "Custom"]), Desk::<F>::new());
    desk.open(None);
    desk.run_until("the project is modified", |desk| {
        path.into_iter().for_each(|place| desk.click(place));
        desk.track.news().modified
    });
    assert!(desk.track.plugin.save()["fields"]["speakers"].is_string());
}

fn playing_the_noise<F: Format>() -> Desk<F> {
    let ([button], mut desk) = (places(["Tune by ear"]), Desk::<F>::new());
    desk.open(None);
    desk.run_until("the test noise plays", |desk| {
        desk.click(button);
        (0..30).any(|_| desk.run() > 1e-3)
    });
    desk
}

fn is_silent<F: Format>(desk: &mut Desk<F>) -> bool {
    (0..12).all(|_| desk.run() == 0.0)
}

fn closing_the_window_stops_the_test_noise<F: Format>() {
    let (_screen, mut desk) = (take_screen(), playing_the_noise::<F>());
    desk.track.plugin.close_editor();
    desk.run_until("the noise stops", is_silent);
}

#[test]
#[ignore = "needs a screen"]
fn hiding_the_window_stops_the_test_noise() {
    let (_screen, mut desk) = (take_screen(), playing_the_noise::<Clap>());
    let (gui, plugin) = desk.track.plugin.extension::<PluginGui>();
    gui.hide(&plugin).unwrap();
    desk.run_until("the noise stops", is_silent);
}

#[cfg(windows)]
fn the_space_bar_reaches_the_host_unless_text_is_being_typed<F: Format>() {
    let (_screen, [page, field], mut desk) = (take_screen(), places(["Head", "SOFA path"]), Desk::<F>::new());
    desk.open(None);
    for (place, strokes) in [(page, "v^"), (field, ""), (page, "v^")] {
        desk.click(place);
        for down in [true, false] {
            desk.parent.space_bar(down);
            desk.pause();
        }
        assert_eq!(desk.parent.take_strokes(), strokes);
    }
}
