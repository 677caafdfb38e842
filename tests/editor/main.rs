//! The editor, worked through its accessibility tree, with no display.
#![cfg(feature = "editor")]

mod calibration;
mod controls;
mod files;
mod idle;
mod rig;
mod room;
mod shown;
mod tracking;
mod tuning;
