//! The filters that an engine really runs.

use std::sync::Arc;

use super::frequencies::Frequencies;
use super::spectra::Spectra;
use crate::acoustics::Layout;
use crate::engine::{Engine, EngineError, PreparedHead};
use crate::settings::Settings;

/// The impulse response from each input to each output, with the latency in it.
#[derive(Debug)]
pub(crate) struct Impulses {
    /// By input, then by output.
    pub taps: Vec<Vec<Vec<f32>>>,
    pub latency_samples: usize,
}

impl Impulses {
    pub fn measure(
        layout: Layout,
        head: Arc<PreparedHead>,
        settings: &Settings,
    ) -> Result<Self, EngineError> {
        let mut engine = Engine::new(layout, head, settings)?;
        let latency_samples = engine.latency_samples();
        let frames = latency_samples + engine.tail_samples() + 1;
        let respond = |input: usize| {
            let mut channels = vec![vec![0.0; frames]; engine.channels()];
            channels[input][0] = 1.0;
            engine.reset();
            engine.process(&mut channels.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
            channels.truncate(layout.outputs(settings));
            channels
        };
        Ok(Self { taps: (0..layout.roles().len()).map(respond).collect(), latency_samples })
    }

    /// From two adjacent inputs to the same two outputs.
    pub(super) fn of_pair(&self, left: usize) -> Self {
        let taps = self.taps[left..][..2].iter().map(|outputs| outputs[left..][..2].to_vec()).collect();
        Self { taps, latency_samples: self.latency_samples }
    }

    /// Outputs by inputs, with the latency removed.
    pub(super) fn spectra(&self, grid: &Frequencies) -> Spectra {
        let size = grid.transform_size;
        let transform = uncross_fft::double::forward(size);
        let (mut signal, mut bins) = (transform.make_input_vec(), transform.make_output_vec());
        let mut spectra = Spectra::silent(self.taps[0].len(), self.taps.len(), grid.points.len());
        for (input, outputs) in self.taps.iter().enumerate() {
            for (output, taps) in outputs.iter().enumerate() {
                if taps.iter().all(|&tap| tap == 0.0) {
                    continue;
                }
                // Wrapping a response that is longer than the transform leaves its bins exact.
                signal.fill(0.0);
                for (index, &tap) in taps.iter().enumerate() {
                    signal[index % size] += f64::from(tap);
                }
                signal.rotate_left(self.latency_samples % size);
                transform.process(&mut signal, &mut bins).expect("the transform made these buffers");
                spectra.path_mut(output, input).copy_from_slice(&bins[..grid.points.len()]);
            }
        }
        spectra
    }
}
