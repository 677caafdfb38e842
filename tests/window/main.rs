//! The real editor on a real X display. Run it with
//! `xvfb-run -a -s "-noreset -screen 0 1600x1200x24" cargo test --test window -- --ignored`.
#![cfg(all(feature = "editor", target_os = "linux"))]

mod desktop;
#[path = "../plugin/host.rs"]
#[expect(dead_code, reason = "the plugin tests use the rest")]
mod host;

use clack_extensions::gui::{GuiSize, PluginGui};
use clack_host::events::spaces::CoreEventSpace;
use uncross::{Layout, Parameter, Settings};

use desktop::{close, open, perform, run, run_until};
use host::Host;

/// Where things are in the stereo class's window, at its default size and settings.
const LEFT_SPEAKER: &str = "mousemove 111 148";
const TUNE_BY_EAR: &str = "mousemove 753 554";

fn angle_deg(host: &mut Host) -> f32 {
    host.shown(Parameter::SpeakerAngle).trim_end_matches(" deg").parse().unwrap()
}

/// One test, since there is one pointer.
#[test]
#[ignore = "needs an X display and xdotool"]
fn the_window_opens_takes_a_drag_closes_and_reopens() {
    let mut host = Host::playing(Layout::Stereo, &Settings::default(), 48_000.0);
    assert_eq!(open(&mut host, 1.0), GuiSize { width: 1120, height: 720 });
    a_drag_reaches_the_host(&mut host);

    let (gui, _) = host.extension::<PluginGui>();
    start_the_noise(&mut host);
    gui.hide(&host.instance.plugin_handle()).unwrap();
    run_until(&mut host, "hiding stops the noise", |host| (0..12).all(|_| run(host) == 0.0));
    close(&mut host);

    open(&mut host, 1.0);
    start_the_noise(&mut host);
    let smaller = GuiSize { width: 1000, height: 650 };
    gui.set_size(&host.instance.plugin_handle(), smaller).unwrap();
    run_until(&mut host, "the size is saved", |host| {
        host.save()["fields"]["editor"].to_string().contains("1000,650")
    });
    close(&mut host);
    run_until(&mut host, "closing stops the noise", |host| (0..12).all(|_| run(host) == 0.0));

    let mut reopened = Host::new(Layout::Stereo);
    reopened.load(&host.save());
    drop(host);
    for _ in 0..5 {
        assert_eq!(open(&mut reopened, 1.0), smaller);
        assert!(unnamed_threads() > 0);
        close(&mut reopened);
        assert_eq!(unnamed_threads(), 0, "the host may now unload the library");
    }
}

/// A thread that is given no name, as the window's, has that of the thread that started it.
fn unnamed_threads() -> usize {
    let own = std::fs::read("/proc/thread-self/comm").unwrap();
    let threads = std::fs::read_dir("/proc/self/task").unwrap().flatten();
    let names = threads.filter_map(|thread| std::fs::read(thread.path().join("comm")).ok());
    names.filter(|name| *name == own).count() - 1
}

fn a_drag_reaches_the_host(host: &mut Host) {
    // Until the first frame is drawn, there is nothing to take hold of.
    run_until(host, "the drag narrows the angle", |host| {
        let step = "mousemove_relative 25 -8";
        perform(host, &[LEFT_SPEAKER, "mousedown 1", step, step, step, "mouseup 1"]);
        angle_deg(host) < 25.0
    });
    run_until(host, "both gestures have begun and ended", |host| {
        let events = host.player().sent.iter().filter_map(|event| event.as_core_event());
        let gestures = events.filter_map(|event| match event {
            CoreEventSpace::ParamGestureBegin(_) => Some('('),
            CoreEventSpace::ParamGestureEnd(_) => Some(')'),
            _ => None,
        });
        gestures.collect::<String>().ends_with("(())")
    });
}

fn start_the_noise(host: &mut Host) {
    run_until(host, "the test noise plays", |host| {
        perform(host, &["mousemove 600 600", TUNE_BY_EAR, "click 1"]);
        (0..30).any(|_| run(host) > 1e-3)
    });
}
