//! The filter that turns an ear's direct sound into its crosstalk.
//!
//! It is the finite filter that leaves the least crosstalk, in proportion to the direct sound nearby. A
//! second term pulls it towards the typical head: a little everywhere, which keeps it from filling notches
//! that the next sitting would not have, and wholly where the recording is noise or has no sound.

use super::placement::Placed;
use super::spectrum::{BIN_COUNT, BINS, SIZE, Spectrum, smoothed};
use crate::acoustics::Head;
use crate::acoustics::calibrated::Reach;
use crate::settings::{EngineKind, Settings};

const PULL: f64 = 0.02;

/// One over the power by which people's ratios stray from the typical one.
const PULL_OF_NOISE: f64 = 25.0;

/// -50 dB. Further under the loudest band are only the skirts of the window.
const FLOOR: f64 = 1e-5;

/// Later echoes depend so much on the exact seat that cancelling them costs more than it gains. The live
/// engine's filters are too short for more than the nearest.
fn fitted_s(engine: EngineKind) -> f64 {
    if engine == EngineKind::Live { 0.0045 } else { 0.0095 }
}

pub(super) fn fit(placed: &Placed, ear: usize, engine: EngineKind, settings: &Settings) -> Vec<f32> {
    let (reach, fitted_s, head) = (Reach::of(engine), fitted_s(engine), Head::built_in());
    let [direct, cross] = [ear, 1 - ear].map(|speaker| placed.paths[ear][speaker].until(fitted_s));
    let (typical, lag_s) =
        placed.placement.model(&head, placed.pair, settings, settings).ratio(ear, BINS, BIN_COUNT);
    let typical = Spectrum(typical).scaled_and_delayed(1.0, lag_s);

    let nearby = smoothed(&direct.powers());
    let floor = FLOOR * nearby.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let weight = |bin: usize| {
        let noise = fitted_s * (placed.noise[ear][0][bin] + placed.noise[ear][1][bin]);
        1.0 / (nearby[bin] + PULL_OF_NOISE * (noise + floor))
    };
    let pull = |bin: usize| PULL + 1.0 - nearby[bin] * weight(bin);
    let own = Spectrum::from_fn(|bin| (direct.0[bin].norm_sqr() * weight(bin) + pull(bin)).into());
    let shared = Spectrum::from_fn(|bin| {
        cross.0[bin] * direct.0[bin].conj() * weight(bin) + pull(bin) * typical.0[bin]
    });

    let mut wanted = shared.samples();
    wanted.rotate_left(SIZE - reach.before);
    let taps = solve_toeplitz(&own.samples(), &wanted[..reach.taps()]);
    taps.into_iter().map(|tap| tap as f32).collect()
}

/// Levinson's recursion, for a symmetric and positive definite matrix that is given by its first row.
fn solve_toeplitz(row: &[f64], wanted: &[f64]) -> Vec<f64> {
    let (mut predictor, mut error, mut solution) = (vec![1.0], row[0], vec![wanted[0] / row[0]]);
    for (order, wanted) in wanted.iter().enumerate().skip(1) {
        let next =
            |taps: &[f64]| taps.iter().zip(row[1..=order].iter().rev()).map(|(a, b)| a * b).sum::<f64>();
        let reflection = -next(&predictor) / error;
        predictor.push(0.0);
        predictor = predictor.iter().zip(predictor.iter().rev()).map(|(a, b)| a + reflection * b).collect();
        error *= 1.0 - reflection * reflection;

        let step = (wanted - next(&solution)) / error;
        solution.push(0.0);
        solution.iter_mut().zip(predictor.iter().rev()).for_each(|(tap, back)| *tap += step * back);
    }
    solution
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_recursion_solves_its_equations() {
        let mut random = fastrand::Rng::with_seed(3);
        let row = Spectrum::from_fn(|_| (0.02 + random.f64()).into()).samples();
        let wanted: Vec<f64> = (0..60).map(|_| random.f64() - 0.5).collect();
        let solution = solve_toeplitz(&row, &wanted);
        for (index, wanted) in wanted.into_iter().enumerate() {
            let got: f64 =
                solution.iter().enumerate().map(|(other, tap)| tap * row[index.abs_diff(other)]).sum();
            assert!((got - wanted).abs() < 1e-10, "row {index}: {got} for {wanted}");
        }
    }
}
