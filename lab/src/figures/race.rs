//! The baseline: a recursive canceller (RACE), in which each output is fed to the other inverted,
//! delayed and weakened.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;
use uncross::internals::acoustics::delay_s;

/// Like Uncross, it leaves the bass alone. Its crossover is ideal, and its delay need not be whole samples.
const LOW_HZ: f64 = 250.0;

#[derive(Clone, Copy)]
pub struct Race {
    pub delay_us: f64,
    pub loss_db: f64,
}

impl Race {
    /// The delay and the loss that score best, for speakers at an angle.
    pub fn tuned(angle_deg: f32, score: impl Fn(Self) -> f64) -> Self {
        let best = |centre: Self, steps: i32, step_us: f64, step_db: f64| {
            let around =
                |centre: f64, step: f64| (-steps..=steps).map(move |at| centre + step * f64::from(at));
            let races = around(centre.delay_us, step_us).flat_map(|delay_us| {
                around(centre.loss_db, step_db).map(move |loss_db| Self { delay_us, loss_db })
            });
            let scored = races.filter(|race| race.loss_db > 0.0).map(|race| (score(race), race));
            scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(centre, |(_, race)| race)
        };
        let rough = best(Self { delay_us: 1e6 * delay_s(angle_deg.into()), loss_db: 15.0 }, 4, 25.0, 3.3);
        best(best(rough, 2, 10.0, 1.0), 3, 2.0, 0.2)
    }

    /// To the same speaker and to the opposite one.
    pub fn gains(self, hz: f64) -> [Complex64; 2] {
        let gain = if hz < LOW_HZ { 0.0 } else { 10f64.powf(-self.loss_db / 20.0) };
        let cross = Complex64::from_polar(gain, -TAU * hz * self.delay_us * 1e-6);
        let direct = (1.0 - cross * cross).inv();
        [direct, -cross * direct]
    }
}
