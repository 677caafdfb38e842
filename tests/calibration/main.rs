//! `sweep` and `calibrate`, run as a user would, in a simulated room that shares no code with the product.
#![cfg(feature = "cli")]

mod faults;
mod findings;
mod playing;
mod room;
mod session;
mod stored;

// The plugin's framework brings this allocator itself.
#[cfg(not(feature = "plugin"))]
#[global_allocator]
static ALLOCATOR: nice_assert_no_alloc::AllocDisabler = nice_assert_no_alloc::AllocDisabler;
