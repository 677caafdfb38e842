//! Where the plugin under test comes from.

use std::path::PathBuf;

/// Names a `.so`, `.dll` or `.clap` to load, such as the one inside a bundle. Without it, the tests call the
/// code that is linked into them.
pub const VARIABLE: &str = "UNCROSS_PLUGIN";

pub fn path() -> Option<PathBuf> {
    std::env::var_os(VARIABLE).map(PathBuf::from)
}
