//! Hides a tracker's jitter at rest, and makes up for some of its delay in motion.
//!
//! Two running averages trail a steady movement by their time constants, so the gap between them gives the
//! speed. At rest the output is the slow average. In motion it is carried forward to just past the present.

use nalgebra::SVector;

const FAST_S: f64 = 0.04;
const SLOW_S: f64 = 0.12;
/// Less than a webcam and the filters take together, so that a sudden stop overshoots little.
const LEAD_S: f64 = 0.04;

// These three are in units of the expected jitter.
/// The gap at which half the lead is given: that of 4 cm/s, for 2 mm of jitter.
const MOVING: f64 = 1.5;
/// No jitter is this large, so it is passed on at once.
const JUMP: f64 = 7.5;
/// Nearer than this, the output is the input itself, and a still pose equals a fixed setting.
const ARRIVED: f64 = 0.02;

pub(super) struct Smoother<const N: usize> {
    jitter: f64,
    fast: SVector<f64, N>,
    slow: SVector<f64, N>,
}

impl<const N: usize> Smoother<N> {
    pub fn new(jitter: f64) -> Self {
        Self { jitter, fast: SVector::zeros(), slow: SVector::zeros() }
    }

    pub fn jump(&mut self, input: SVector<f64, N>) {
        (self.fast, self.slow) = (input, input);
    }

    pub fn recent(&self) -> SVector<f64, N> {
        self.fast
    }

    /// The output after the input has stood for this long.
    pub fn advance(&mut self, input: SVector<f64, N>, seconds: f64) -> SVector<f64, N> {
        let [fast_error, slow_error] = [self.fast, self.slow].map(|mean| (input - mean).norm() / self.jitter);
        if fast_error > JUMP || fast_error.max(slow_error) < ARRIVED {
            self.jump(input);
            return input;
        }
        self.fast = input.lerp(&self.fast, (-seconds / FAST_S).exp());
        self.slow = input.lerp(&self.slow, (-seconds / SLOW_S).exp());
        let gap = self.fast - self.slow;
        let motion = (gap.norm() / (MOVING * self.jitter)).powi(4);
        self.slow + gap * (motion / (1.0 + motion) * (SLOW_S + LEAD_S) / (SLOW_S - FAST_S))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rms distance in cm from a head at this speed, tracked at 30 Hz with 2 mm of jitter.
    fn error_cm(speed_cm_s: f64) -> f64 {
        let (mut smoother, mut random) = (Smoother::<1>::new(0.2), fastrand::Rng::with_seed(3));
        let mut squares = 0.0;
        for packet in 0..900 {
            let time_s = f64::from(packet) / 30.0;
            let seen_cm = speed_cm_s * time_s + 0.2 * 12f64.sqrt() * (random.f64() - 0.5);
            for block in 1..=10 {
                let true_cm = speed_cm_s * (time_s + f64::from(block) / 300.0);
                squares += (smoother.advance([seen_cm].into(), 1.0 / 300.0).x - true_cm).powi(2);
            }
        }
        (squares / 9000.0).sqrt()
    }

    #[test]
    fn jitter_is_more_than_halved_at_rest_and_a_moving_head_is_never_far() {
        println!("{:.3?}", [0.0, 2.0, 5.0, 10.0, 20.0, 50.0].map(error_cm));
        assert!(error_cm(0.0) < 0.08);
        for speed_cm_s in [1.0, 2.0, 5.0, 10.0, 20.0] {
            assert!(error_cm(speed_cm_s) < 0.6, "{speed_cm_s} cm/s");
        }
    }
}
