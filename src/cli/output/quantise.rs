//! Floats to the integers of a 16- or 24-bit file.

/// A sample this close to a whole step, in steps, is taken to be on it. It is 48 dB under the dither.
const ON_STEP: f64 = 1.0 / 256.0;

pub(super) struct Quantiser {
    /// Seeded alike each time, so that a render can be repeated exactly.
    noise: fastrand::Rng,
    planes: Vec<Vec<i32>>,
}

impl Quantiser {
    pub fn new(channels: usize) -> Self {
        Self { noise: fastrand::Rng::with_seed(1), planes: vec![Vec::new(); channels] }
    }

    /// Adds triangular dither, without which quiet sound distorts. A block of a channel that loses
    /// nothing by rounding gets none: silence stays silent, and an untouched LFE stays bit for bit.
    pub fn quantise(&mut self, planes: &[&[f32]], bits: u32) -> Vec<&[i32]> {
        let full_scale = f64::from(1 << (bits - 1));
        for (plane, integers) in planes.iter().zip(&mut self.planes) {
            let steps = plane.iter().map(|&sample| f64::from(sample) * full_scale);
            let is_exact = steps.clone().all(|steps| (steps - round(steps)).abs() < ON_STEP);
            let depth = if is_exact { 0.0 } else { 1.0 / 65_536.0 };
            let mut noise = self.noise.fork();
            integers.clear();
            integers.extend(steps.map(|steps| {
                let random = noise.u32(..) as i32;
                let triangle = (random >> 16) + (random & 0xFFFF) - 0x8000;
                round(steps + depth * f64::from(triangle)).clamp(-full_scale, full_scale - 1.0) as i32
            }));
        }
        self.planes.iter().map(Vec::as_slice).collect()
    }
}

/// At this size a float has no bits left for a fraction. `f64::round` is a library call on plain x86-64.
fn round(value: f64) -> f64 {
    const SHIFT: f64 = (3u64 << 51) as f64;
    value + SHIFT - SHIFT
}
