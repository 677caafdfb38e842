//! What the project's own tools need of the designs.
pub use super::live::ready_made_live_head;
