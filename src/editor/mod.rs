//! The plugin window.

mod analyst;
mod app;
mod controls;
mod deck;
mod header;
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

pub use app::App;
pub use relevance::is_audible;
pub use window::WindowOpener;
