//! The plugin's real window on an X display, worked with xdotool.

use std::process::Command;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};

use crate::host::Host;

/// Only a bound on a hang: software rendering on a busy machine is slow.
const PATIENCE: Duration = Duration::from_secs(60);

pub fn xdotool(arguments: &str) -> String {
    let output = Command::new("xdotool").args(arguments.split(' ')).output().expect("xdotool is installed");
    String::from_utf8(output.stdout).unwrap().trim().into()
}

/// Opens the editor in the top left corner of the screen, so that its coordinates are the screen's.
pub fn open(host: &mut Host, scale: f64) -> GuiSize {
    let root = xdotool("search --maxdepth 0 --name .*").parse().expect("DISPLAY names an X server");
    let (gui, plugin) = host.extension::<PluginGui>();
    gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false }).unwrap();
    gui.set_scale(&plugin, scale).unwrap();
    // SAFETY: the root window lasts as long as the display.
    unsafe { gui.set_parent(&plugin, Window::from_x11_handle(root)) }.unwrap();
    gui.show(&plugin).unwrap();
    gui.get_size(&plugin).unwrap()
}

pub fn close(host: &mut Host) {
    let (gui, plugin) = host.extension::<PluginGui>();
    gui.destroy(&plugin);
}

/// Plays a short while of silence, and returns the output's peak.
pub fn run(host: &mut Host) -> f32 {
    std::thread::sleep(Duration::from_millis(30));
    let output = host.play(&vec![vec![0.0; 4096]; 2], || 512, &[]);
    output.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// Keeps the host running until `done`.
pub fn run_until(host: &mut Host, what: &str, mut done: impl FnMut(&mut Host) -> bool) {
    let start = Instant::now();
    while !done(host) {
        assert!(start.elapsed() < PATIENCE, "waited in vain until {what}");
        run(host);
    }
}

/// Each step is a frame of its own, as with a real hand.
pub fn perform(host: &mut Host, steps: &[&str]) {
    for step in steps {
        xdotool(step);
        for _ in 0..8 {
            run(host);
        }
    }
}
