//! A host's window in the top left corner of an X display, worked with xdotool.

use std::ffi::c_void;
use std::process::Command;

use x11rb::connection::Connection;
use x11rb::protocol::xproto::{AtomEnum, ConfigureWindowAux, ConnectionExt, PropMode, WindowClass};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::daw::Size;

pub struct Parent {
    display: RustConnection,
    root: u32,
    window: u32,
}

impl Parent {
    pub fn new() -> Self {
        let (display, screen) = x11rb::connect(None).expect("DISPLAY names an X server");
        let (root, window) = (display.setup().roots[screen].root, display.generate_id().unwrap());
        let kind = WindowClass::INPUT_OUTPUT;
        display.create_window(0, window, root, 0, 0, 64, 64, 0, kind, 0, &Default::default()).unwrap();
        display.map_window(window).unwrap().check().unwrap();
        Self { display, root, window }
    }

    pub fn handle(&self) -> *mut c_void {
        self.window as usize as _
    }

    pub fn resize(&self, [width, height]: Size) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        self.display.configure_window(self.window, &size).unwrap().check().unwrap();
    }

    /// As the display has it, whatever the plugin says.
    pub fn child_size(&self) -> Size {
        let children = self.display.query_tree(self.window).unwrap().reply().unwrap().children;
        let child = self.display.get_geometry(children[0]).unwrap().reply().unwrap();
        [child.width, child.height].map(u32::from)
    }

    /// The desktop's scale, for the length of `test`.
    pub fn at_dpi(&self, dpi: u32, test: impl FnOnce()) {
        let (name, kind) = (AtomEnum::RESOURCE_MANAGER, AtomEnum::STRING);
        let old =
            self.display.get_property(false, self.root, name, kind, 0, 1 << 20).unwrap().reply().unwrap();
        let set = |text: &[u8]| {
            self.display
                .change_property8(PropMode::REPLACE, self.root, name, kind, text)
                .unwrap()
                .check()
                .unwrap();
        };
        set(format!("Xft.dpi:\t{dpi}\n").as_bytes());
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(test));
        set(&old.value);
        outcome.unwrap();
    }

    pub fn point(&self, [x, y]: [i32; 2]) {
        xdotool(&["mousemove", &x.to_string(), &y.to_string()]);
    }

    pub fn button(&self, downs: &[bool]) {
        let steps = downs.iter().flat_map(|&down| [if down { "mousedown" } else { "mouseup" }, "1"]);
        xdotool(&steps.collect::<Vec<_>>());
    }
}

fn xdotool(arguments: &[&str]) {
    assert!(Command::new("xdotool").args(arguments).status().expect("xdotool is installed").success());
}
