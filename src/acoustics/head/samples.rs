//! Plain measures of one response.

pub(super) fn peak(samples: &[f64]) -> f64 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

pub(super) fn energy(samples: &[f64]) -> f64 {
    samples.iter().map(|sample| sample * sample).sum()
}

/// The first sample that reaches half of the peak.
pub(super) fn first_arrival(samples: &[f64]) -> usize {
    let peak = peak(samples);
    samples.iter().position(|sample| sample.abs() >= peak / 2.0).unwrap_or(0)
}
