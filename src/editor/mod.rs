//! The plugin window.

mod analyst;
mod app;
mod controls;
mod deck;
mod header;
mod lookout;
mod notices;
mod output;
mod plots;
mod preset_menu;
mod relevance;
mod room;
mod teardown;
mod theme;
mod widgets;
mod window;

pub use window::WindowOpener;

/// What the tests need.
pub mod internals {
    pub use super::app::App;
    pub use super::relevance::is_audible;
}
