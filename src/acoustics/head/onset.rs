//! When a response begins: the delay by which it trails its own minimum-phase version.
//!
//! A threshold on the samples would do for the near ear, but the shadowed ear's response rises slowly and
//! its threshold crossing wanders from one direction to the next. Even so, where the waves round the
//! front and the back of the head are equally strong, the best match jumps from one to the other. So the
//! onsets of a ring are then moved until each response lines up with its neighbours.

use std::ops::RangeInclusive;

use nalgebra::{DMatrix, DVector};

use super::compact::{Aligner, MAX_ONSET_S, Nodes, Ring};
use crate::signal::{Complex, Fourier, circular, correlation_peak};

/// Below this band loudspeakers fail, and above it the pinna's notches turn the phase at random.
const BAND_HZ: RangeInclusive<f64> = 300.0..=7000.0;
/// Keeps the logarithm of a true zero finite.
const FLOOR: f64 = 1e-10;
/// Neighbours are never further out of line than this.
const MAX_LAG_S: f64 = 0.001;
/// Over less than this arc the lags between neighbours decide; over more, the responses' own onsets.
const TRUSTED_ARC_DEG: f64 = 30.0;
/// An onset that has to move much further than this was a wrong one, and loses its say.
const PLAUSIBLE_MOVE_S: f64 = 30e-6;
const ROUNDS: usize = 4;

/// The best match for one polarity.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub tap: f64,
    /// 1 for a minimum-phase response and a pure delay.
    pub likeness: f64,
}

/// The matches for the response as it is, and inverted.
pub(super) fn find(fourier: &mut Fourier, spectrum: &[Complex], bin_hz: f64) -> [Match; 2] {
    let size = fourier.size();
    let floor = FLOOR * spectrum.iter().map(Complex::norm_sqr).fold(f64::MIN_POSITIVE / FLOOR, f64::max);
    let logs = fourier.minimum_phase_log(spectrum.iter().map(|value| (value.norm_sqr() + floor).ln() / 2.0));
    let mut excess = vec![Complex::ZERO; spectrum.len()];
    let mut best_possible = f64::MIN_POSITIVE;
    for (bin, excess) in excess.iter_mut().enumerate() {
        let hz = bin as f64 * bin_hz;
        if BAND_HZ.contains(&hz) {
            *excess = spectrum[bin] * Complex::cis(-logs[bin].im) / hz.sqrt();
            best_possible += 2.0 * excess.norm_sqr().sqrt() / size as f64;
        }
    }
    let (correlation, size) = (circular(fourier.samples(excess)), size as isize);
    [1.0, -1.0].map(|polarity: f64| {
        let (tap, height) = correlation_peak(-size / 4..=size * 3 / 4 - 1, |lag| polarity * correlation(lag));
        Match { tap, likeness: height / best_possible }
    })
}

/// By how many taps one aligned spectrum trails another.
pub(super) fn lag_taps(
    fourier: &mut Fourier,
    bin_hz: f64,
    spectrum: &[Complex],
    reference: &[Complex],
) -> f64 {
    let mut cross = vec![Complex::ZERO; fourier.size() / 2 + 1];
    for (bin, (value, reference)) in spectrum.iter().zip(reference).enumerate() {
        let (hz, product) = (bin as f64 * bin_hz, value * reference.conj());
        if BAND_HZ.contains(&hz) && product.norm_sqr().is_normal() {
            cross[bin] = product / (product.norm_sqr() * hz).sqrt();
        }
    }
    let reach = (MAX_LAG_S * bin_hz * fourier.size() as f64) as isize;
    correlation_peak(-reach..=reach, circular(fourier.samples(cross))).0
}

/// Moves the onsets of a ring so that neighbours add up without comb filtering. The responses themselves,
/// onset included, stay exactly what they were.
pub(super) fn line_up(ring: &mut Ring, fourier: &mut Fourier, nodes: Nodes) {
    let (count, rate_hz) = (ring.directions.len(), nodes.rate_hz());
    let mut aligner = Aligner::new(nodes);
    for ear in 0..2 {
        let spectra: Vec<Vec<Complex>> =
            ring.directions.iter().map(|direction| aligner.aligned(&direction.ears[ear]).collect()).collect();
        // Least squares: each move should exceed the one before by the lag between them, and be small.
        let (mut stiffness, mut pulls) = (DMatrix::<f64>::zeros(count, count), DVector::zeros(count));
        for (from, to) in (0..count).map(|from| (from, (from + 1) % count)) {
            let lag = lag_taps(fourier, nodes.node_hz, &spectra[to], &spectra[from]);
            for (own, other, pull) in [(from, to, -lag), (to, from, lag)] {
                stiffness[(own, own)] += 1.0;
                stiffness[(own, other)] -= 1.0;
                pulls[own] += pull;
            }
        }
        let anchor = (360.0 / count as f64 / TRUSTED_ARC_DEG).powi(2);
        let moves = (0..ROUNDS).fold(DVector::zeros(count), |moves: DVector<f64>, _| {
            let anchors = moves.map(|taps| anchor / (1.0 + (taps / rate_hz / PLAUSIBLE_MOVE_S).powi(2)));
            (&stiffness + DMatrix::from_diagonal(&anchors))
                .cholesky()
                .map_or(moves, |system| system.solve(&pulls))
        });
        for (direction, taps) in ring.directions.iter_mut().zip(&moves) {
            let response = &mut direction.ears[ear];
            let onset_s = (response.onset_s + (taps / rate_hz) as f32).clamp(-MAX_ONSET_S, MAX_ONSET_S);
            response.onset_tap += (onset_s - response.onset_s) * rate_hz as f32;
            response.onset_s = onset_s;
        }
    }
}
