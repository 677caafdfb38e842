//! The analysis against cases that can be worked out by hand, and the commands that are built on it.

#[cfg(feature = "cli")]
mod commands;
mod expected;
mod pairs;
mod properties;
mod sources;

use uncross::analysis::Analysis;
use uncross::{Head, Layout, PreparedHead, Settings};

fn analyse(layout: Layout, change: impl FnOnce(&mut Settings)) -> Analysis {
    let mut settings = Settings::default();
    change(&mut settings);
    Analysis::new(layout, PreparedHead::new(Head::built_in(), 48_000.0).unwrap(), &settings).unwrap()
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}
