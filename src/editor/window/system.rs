//! What has to be known of the system before a window exists.

/// The desktop's setting overrules the host's, as it does in the window.
#[cfg(target_os = "linux")]
pub(super) fn expected_scale(host_scale: Option<f64>) -> f64 {
    let desktop_dpi = || {
        let (display, _) = x11rb::connect(None).ok()?;
        x11rb::resource_manager::new_from_default(&display).ok()?.get_value::<u32>("Xft.dpi", "").ok()?
    };
    desktop_dpi().filter(|&dpi| dpi > 0).map(|dpi| f64::from(dpi) / 96.0).or(host_scale).unwrap_or(1.0)
}

/// Only a host that follows each monitor's scale knows better than the system.
#[cfg(windows)]
pub(super) fn expected_scale(host_scale: Option<f64>) -> f64 {
    use windows_sys::Win32::UI::HiDpi::*;

    // SAFETY: these only read settings.
    let (awareness, dpi) =
        unsafe { (GetAwarenessFromDpiAwarenessContext(GetThreadDpiAwarenessContext()), GetDpiForSystem()) };
    host_scale.filter(|_| awareness == DPI_AWARENESS_PER_MONITOR_AWARE).unwrap_or(f64::from(dpi) / 96.0)
}

/// On macOS hosts count in points, which no scale changes.
#[cfg(not(any(target_os = "linux", windows)))]
pub(super) fn expected_scale(_host_scale: Option<f64>) -> f64 {
    1.0
}

#[cfg(not(target_os = "macos"))]
pub(super) fn has_windows() -> bool {
    true
}

/// It asks the kernel, since macOS tells a host that was built long ago that it is 10.16.
#[cfg(target_os = "macos")]
pub(super) fn has_windows() -> bool {
    // SAFETY: `uname` fills the fields with C strings, and they are empty if it fails.
    unsafe {
        let mut names: libc::utsname = std::mem::zeroed();
        libc::uname(&mut names);
        std::ffi::CStr::from_ptr(names.release.as_ptr()).to_str().is_ok_and(has_display_links)
    }
}

/// The window asks its view for a display link, which came with macOS 14, or Darwin 23.
#[cfg(any(target_os = "macos", test))]
fn has_display_links(darwin_release: &str) -> bool {
    darwin_release.split('.').next().and_then(|major| major.parse::<u32>().ok()) >= Some(23)
}

#[test]
fn the_window_needs_macos_14() {
    let releases = ["", "9.8.0", "22.6.0", "23.0.0", "25.1.0"];
    assert_eq!(releases.map(has_display_links), [false, false, false, true, true]);
}
