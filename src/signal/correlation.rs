//! Where a correlation peaks.

use std::ops::RangeInclusive;

/// The lag of the highest point, refined between samples by a parabola, and the height of its sample.
/// Of equal heights the one nearest to zero wins, so silence has no lag.
pub(crate) fn correlation_peak(
    lags: RangeInclusive<isize>,
    correlation: impl Fn(isize) -> f64,
) -> (f64, f64) {
    // Adding zero makes -0.0 equal to 0.0.
    let (lag, height) = lags
        .map(|lag| (lag, correlation(lag)))
        .max_by(|one, other| (one.1 + 0.0).total_cmp(&(other.1 + 0.0)).then(other.0.abs().cmp(&one.0.abs())))
        .unwrap_or_default();
    let (before, after) = (correlation(lag - 1), correlation(lag + 1));
    let curvature = 2.0 * height - before - after;
    let fraction = if curvature > 0.0 { 0.5 * (after - before) / curvature } else { 0.0 };
    (lag as f64 + fraction.clamp(-0.5, 0.5), height)
}

/// Reads an inverse transform by lag: the negative ones are at its end.
pub(crate) fn circular(samples: &[f64]) -> impl Fn(isize) -> f64 {
    |lag| samples[lag.rem_euclid(samples.len() as isize) as usize]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peak_is_found_between_samples_and_silence_has_none() {
        let (lag, _) = correlation_peak(-8..=8, |lag| -(lag as f64 + 3.3).powi(2));
        assert!((lag + 3.3).abs() < 1e-12, "{lag}");
        assert_eq!(correlation_peak(-2..=1, circular(&[0.0, 0.0, 0.0, 2.0])), (-1.0, 2.0));
        assert_eq!(correlation_peak(-2..=1, circular(&[-0.0, 0.0, -0.0, 0.0])).0, 0.0);
    }
}
