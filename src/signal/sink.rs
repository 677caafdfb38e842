//! How a design hands over its filters.

/// Takes a filter matrix, path by path. Paths that are not given are zero.
pub trait FilterSink {
    fn clear(&mut self);

    /// A path that only has the engine's delay.
    fn add_gain(&mut self, input: usize, output: usize, gain: f64);

    fn add_taps(&mut self, input: usize, output: usize, taps: &[f32]);

    /// Two adjacent inputs to two adjacent outputs, where left and right are treated alike.
    fn add_mirrored(&mut self, left_input: usize, left_output: usize, direct: &[f32], cross: &[f32]) {
        for side in 0..2 {
            self.add_taps(left_input + side, left_output + side, direct);
            self.add_taps(left_input + side, left_output + 1 - side, cross);
        }
    }
}
