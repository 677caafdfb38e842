//! The host's frame is always as large as the window in it.

use crate::daw::{Format, Size, in_both_formats};
use crate::desktop::{DEFAULT_SIZE, Desk, take_screen};

in_both_formats!(
    #[ignore = "needs a screen"]
    the_size_is_right_at_any_scale,
    #[ignore = "needs a screen"]
    a_size_from_the_host_or_the_corner_is_kept_in_the_project,
);

fn scaled(size: Size, scale: f64) -> Size {
    size.map(|side| (f64::from(side) * scale).round() as u32)
}

/// The host is told the right size before there is a window, and cannot make it too small.
fn expect_scale<F: Format>(host_scale: Option<f64>, scale: f64) {
    let mut desk = Desk::<F>::new();
    assert_eq!(desk.open(host_scale), scaled(DEFAULT_SIZE, scale));
    assert_eq!(desk.parent.child_size(), scaled(DEFAULT_SIZE, scale));
    desk.expect_size(scaled(DEFAULT_SIZE, scale));
    desk.track.plugin.resize([10, 10]);
    desk.expect_size(scaled([920, 620], scale));
    assert!(desk.track.plugin.save()["fields"]["editor"].to_string().contains("[920,620]"));
}

#[cfg(target_os = "linux")]
fn the_size_is_right_at_any_scale<F: Format>() {
    let (_screen, desktop) = (take_screen(), crate::parent::Parent::new());
    for scale in [1.0, 1.5, 2.0] {
        desktop.at_dpi((96.0 * scale) as u32, || {
            expect_scale::<F>(None, scale);
            expect_scale::<F>(Some(1.25), scale);
        });
        expect_scale::<F>(Some(scale), scale);
    }
    // The window is dragged to another screen, and back.
    let mut desk = Desk::<F>::new();
    desk.open(None);
    for scale in [1.5, 2.0, 1.0] {
        desk.track.plugin.rescale(scale);
        desk.expect_size(scaled(DEFAULT_SIZE, scale));
    }
}

/// How a program is scaled is set once for its whole process, and the other tests count on the default.
#[cfg(windows)]
fn the_size_is_right_at_any_scale<F: Format>() {
    let _screen = take_screen();
    let name = format!("sizes::the_size_is_right_at_any_scale::{}", F::NAME);
    crate::daw::in_own_process(&name, |_| (), expect_the_desktops_scale::<F>);
}

/// A program cannot change the scale of Windows. `tests/windows/wine.sh` sets Wine's before it starts.
#[cfg(windows)]
fn expect_the_desktops_scale<F: Format>() {
    use windows_sys::Win32::UI::HiDpi::{DPI_AWARENESS_CONTEXT_SYSTEM_AWARE, SetProcessDpiAwarenessContext};

    // Wine 8 lacks a call of Windows 10, version 1803. Without it, baseview 0.4.2 takes a host that follows
    // each monitor for one that knows no scale, and leaves the window at 100 %.
    unsafe { SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_SYSTEM_AWARE) };
    let scale = crate::parent::Parent::new().scale();
    if let Ok(dpi) = std::env::var("UNCROSS_WINE_DPI") {
        assert_eq!(dpi.parse(), Ok(96.0 * scale));
    }
    for host_scale in [None, Some(scale)] {
        expect_scale::<F>(host_scale, scale);
    }
    // Whether a scale that is not the monitor's counts depends on how the host has declared itself.
    let mut desk = Desk::<F>::new();
    desk.open(Some(0.75 * scale));
    desk.run_until("the frame fits", |desk| desk.track.plugin.frame() == desk.parent.child_size());
}

fn a_size_from_the_host_or_the_corner_is_kept_in_the_project<F: Format>() {
    let (_screen, mut desk) = (take_screen(), Desk::<F>::new());
    desk.open(None);
    desk.track.plugin.resize([1000, 650]);
    desk.expect_size([1000, 650]);
    desk.run_until("the corner has moved", |desk| {
        desk.drag(&[[993, 643], [953, 633]]);
        desk.parent.child_size() != [1000, 650]
    });
    desk.run_until("the frame has followed", |desk| desk.track.plugin.frame() == desk.parent.child_size());
    desk.track.plugin.close_editor();
    let dragged = desk.track.plugin.frame();
    assert!(dragged[0] < 1000 && dragged[1] < 650);

    let project = desk.track.plugin.save();
    drop(desk);
    let mut reopened = Desk::<F>::new();
    reopened.track.plugin.load(&project);
    assert_eq!(reopened.open(None), dragged);
    reopened.expect_size(dragged);
}
