//! What a calibration found, for the command line and the editor to show.

use std::fmt;

use crate::acoustics::Pair;
use crate::acoustics::calibrated::Expectation;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Report {
    pub findings: Vec<Finding>,
    /// The front pair first.
    pub pairs: Vec<PairReport>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Finding {
    pub topic: String,
    /// Whole sentences.
    pub text: String,
    /// The user can do something about it, or should know that something was assumed.
    pub is_warning: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PairReport {
    pub pair: Pair,
    pub name: &'static str,
    pub expectation: Expectation,
    /// These three hold hertz and the direct sound's separation in dB, for each third octave.
    pub plain: Vec<[f64; 2]>,
    pub typical: Vec<[f64; 2]>,
    pub calibrated: Vec<[f64; 2]>,
    /// For the left and the right speaker: milliseconds and dB from the direct sound.
    pub echoes: [Vec<[f64; 2]>; 2],
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.findings.iter().map(|finding| finding.topic.len()).max().unwrap_or_default();
        for Finding { topic, text, is_warning } in &self.findings {
            let mark = if *is_warning { '!' } else { ' ' };
            for (line, sentence) in text.split_inclusive(". ").map(str::trim_end).enumerate() {
                let (topic, mark) = if line == 0 { (topic.as_str(), mark) } else { ("", ' ') };
                writeln!(formatter, "{topic:width$} {mark} {sentence}")?;
            }
        }
        Ok(())
    }
}
