//! The stereo plugin and its window between the system's audio input and output, without a DAW.

use std::process::ExitCode;

use nice_plug::prelude::nice_export_standalone;
use uncross::internals::wrappers::Stereo;

fn main() -> ExitCode {
    // The framework has printed the cause of a failure.
    if nice_export_standalone::<Stereo>() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
