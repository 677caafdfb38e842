//! Hides a tracker's jitter at rest, and makes up for its delay in motion.
//!
//! This is Brown's triple exponential smoothing. Each of three running averages trails the one before, and
//! the gaps between them give the speed and the acceleration. At rest the output is the first average. In
//! motion it is where the head is about to be.

use nalgebra::SVector;

/// Of each average. Longer would hide more jitter, and overshoot more where a move ends.
const TIME_CONSTANT_S: f64 = 0.11;
/// An input that has stood for this long is the output, so that a still pose equals a fixed setting.
const STILL_S: f64 = 0.25;

// These are in units of the expected jitter.
/// The gap at which half of the forecast is given: that of 2.3 cm/s, for 2 mm of jitter.
const MOVING: f64 = 1.25;
/// No jitter is this far off the head's course, so it is passed on at once.
const JUMP: f64 = 7.5;

pub(super) struct Smoother<const N: usize> {
    jitter: f64,
    /// In time constants.
    lead: f64,
    input: SVector<f64, N>,
    still_s: f64,
    averages: [SVector<f64, N>; 3],
}

impl<const N: usize> Smoother<N> {
    pub fn new(jitter: f64, lead_s: f64) -> Self {
        let zero = SVector::zeros();
        Self { jitter, lead: lead_s / TIME_CONSTANT_S, input: zero, still_s: 0.0, averages: [zero; 3] }
    }

    pub fn jump(&mut self, input: SVector<f64, N>) {
        (self.input, self.averages) = (input, [input; 3]);
    }

    pub fn last_input(&self) -> SVector<f64, N> {
        self.input
    }

    /// The output after the input has stood for this long.
    pub fn advance(&mut self, input: SVector<f64, N>, seconds: f64) -> SVector<f64, N> {
        self.still_s = if input == self.input { self.still_s + seconds } else { 0.0 };
        let [first, second, third] = self.averages.map(|average| average - input);
        if self.still_s > STILL_S || (2.0 * first - second).norm() > JUMP * self.jitter {
            self.jump(input);
            return input;
        }
        // This is exact for any length of block.
        let (time, lead) = (seconds / TIME_CONSTANT_S, self.lead);
        let errors = [first, second + time * first, third + time * (second + 0.5 * time * first)];
        (self.input, self.averages) = (input, errors.map(|error| input + error * (-time).exp()));

        let [first, second, third] = self.averages;
        let (speed, acceleration) = (first - second, first - 2.0 * second + third);
        let forecast = speed * (1.0 + lead) + acceleration * (1.0 + 2.0 * lead + 0.5 * lead * lead);
        // The acceleration counts double, so that a head that is turning back is not taken to rest.
        let motion = (speed.norm().hypot(2.0 * acceleration.norm()) / (MOVING * self.jitter)).powi(4);
        first + forecast * (motion / (1.0 + motion))
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    /// Raw and smoothed: the rms distance in mm from where a head is when the sound reaches it, 40 ms later.
    /// It is tracked at 30 Hz, with 2 mm of jitter and 50 ms of delay.
    fn errors_mm(path_cm: impl Fn(f64) -> f64) -> [f64; 2] {
        let (mut smoother, mut random) = (Smoother::<1>::new(0.2, 0.085), fastrand::Rng::with_seed(3));
        let mut squares = [0.0; 2];
        for time_s in (0..900).map(|packet| f64::from(packet) / 30.0) {
            let seen_cm = path_cm(time_s - 0.05) + 0.2 * 12f64.sqrt() * (random.f64() - 0.5);
            for block in 0..10 {
                let true_cm = path_cm(time_s + f64::from(block) / 300.0 + 0.04);
                squares[0] += (seen_cm - true_cm).powi(2);
                squares[1] += (smoother.advance([seen_cm].into(), 1.0 / 300.0).x - true_cm).powi(2);
            }
        }
        squares.map(|sum| 10.0 * (sum / 9000.0).sqrt())
    }

    #[test]
    fn jitter_is_halved_at_rest_and_a_moving_head_is_missed_by_less_than_without_smoothing() {
        let [raw, smoothed] = errors_mm(|_| 0.0);
        println!("at rest: {raw:.1} mm raw, {smoothed:.1} smoothed");
        assert!(smoothed < 0.5 * raw);
        for (cm, period_s) in [(2.0, 4.0), (8.0, 4.0), (5.0, 2.0)] {
            let [raw, smoothed] = errors_mm(|time_s| cm * (2.0 * PI * time_s / period_s).sin());
            println!("{cm} cm every {period_s} s: {raw:.1} mm raw, {smoothed:.1} smoothed");
            assert!(smoothed < raw);
        }
        let there_and_back =
            |time_s: f64| 5.0 * (0.5 * PI * (3.0 * (PI * time_s / 3.0).sin()).clamp(-1.0, 1.0)).sin();
        let [raw, smoothed] = errors_mm(there_and_back);
        println!("quick moves of 10 cm: {raw:.1} mm raw, {smoothed:.1} smoothed");
        assert!(smoothed < raw);
    }

    #[test]
    fn a_violent_move_is_passed_on_with_little_overshoot() {
        let mut smoother = Smoother::<1>::new(0.2, 0.085);
        for step in 0..300 {
            let input_cm = 15.0 - 15.0 * (PI * (f64::from(step) / 100.0).min(1.0)).cos();
            let output_cm = smoother.advance([input_cm].into(), 0.004).x;
            assert!((-1.5..3.0).contains(&(output_cm - input_cm)), "{output_cm} for {input_cm}");
        }
    }
}
