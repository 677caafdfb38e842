//! The real editor in a real window, in both formats. Run it on Linux with
//! `xvfb-run -a -s "-noreset -screen 0 2400x1600x24" cargo test --test window -- --ignored`.
#![cfg(all(feature = "editor", any(target_os = "linux", windows)))]

#[path = "../plugin/daw/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the plugin tests use the rest")]
mod daw;
mod desktop;
mod edits;
#[path = "../plugin/host.rs"]
#[allow(dead_code, reason = "the plugin tests use the rest")]
mod host;
mod lifetimes;
#[cfg_attr(windows, path = "parent/win32.rs")]
#[cfg_attr(target_os = "linux", path = "parent/x11.rs")]
mod parent;
#[path = "../editor/rig.rs"]
#[allow(dead_code, reason = "the editor tests use the rest")]
mod rig;
mod sizes;
#[cfg(target_os = "linux")]
mod unloading;
