//! The plugin window.
