//! Spectra kept as uniform cubic B-splines over frequency, which can be read on any grid of bins.

use super::Complex;

/// The frequencies `first_hz + index * step_hz`, for each index of the slice that goes with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bins {
    pub first_hz: f64,
    pub step_hz: f64,
}

/// A real and an imaginary part. An array, so that a run of them is a run of floats for the vectoriser.
pub(super) type Node = [f32; 2];

/// A spline has one coefficient below 0 Hz and two above its last node.
pub(super) const EXTRA_COEFFICIENTS: usize = 3;

/// A buffer of nodes that `fit` works in has this many spare places at each end.
pub(super) const MARGIN: usize = 5;

/// The first terms of the inverse of the B-spline's smoothing, 1 / (1 + d/6) with d the second difference.
const SHARPEN: [f32; 4] = [344.0 / 216.0, -75.0 / 216.0, 12.0 / 216.0, -1.0 / 216.0];

pub(super) fn to_node(value: Complex) -> Node {
    [value.re as f32, value.im as f32]
}

pub(super) fn from_node([re, im]: Node) -> Complex {
    Complex::new(re.into(), im.into())
}

/// Finds the spline through the nodes that `padded` holds between its margins, the first being 0 Hz.
/// `coefficients` is `EXTRA_COEFFICIENTS` longer than the nodes.
pub(super) fn fit(padded: &mut [Node], coefficients: &mut [Node]) {
    let end = padded.len() - MARGIN;
    let last = padded[end - 1];
    padded[end..].fill(last);
    for offset in 1..=MARGIN {
        let [re, im] = padded[MARGIN + offset];
        padded[MARGIN - offset] = [re, -im];
    }
    let output = coefficients.as_flattened_mut();
    let count = output.len();
    let [a, b, c, d, e, f, g] =
        std::array::from_fn(|shift| &padded[MARGIN - 4 + shift..].as_flattened()[..count]);
    for index in 0..count {
        output[index] = SHARPEN[0] * d[index]
            + SHARPEN[1] * (c[index] + e[index])
            + SHARPEN[2] * (b[index] + f[index])
            + SHARPEN[3] * (a[index] + g[index]);
    }
}

/// Reads a weighted sum of splines of one length, and hands each bin's value to `store`. Above the last
/// node the value is held.
#[inline]
pub(super) fn read<const N: usize, T>(
    splines: [(&[Node], f32); N],
    node_hz: f64,
    bins: Bins,
    output: &mut [T],
    store: impl Fn(&mut T, Complex),
) {
    // Positions are fixed-point numbers with 32 bits of fraction, which split faster than floats do.
    const UNIT: f64 = (1u64 << 32) as f64;
    const BATCH: usize = 32;
    let length = splines[0].0.len();
    let splines = splines.map(|(spline, weight)| (&spline[..length], weight / 6.0));
    let top = ((length - EXTRA_COEFFICIENTS - 1) as u64) << 32;
    let [mut position, step] =
        [bins.first_hz, bins.step_hz].map(|hz| ((hz / node_hz * UNIT) as u64).min(top));
    // In batches, so that each of the three loops fills vector registers in its own way.
    let (mut nodes, mut fractions) = ([0; BATCH], [0; BATCH]);
    let mut near = [[0.0f32; 8]; BATCH];
    let mut values = [[0.0f32; BATCH]; 2];
    for batch in output.chunks_mut(BATCH) {
        for index in 0..batch.len() {
            (nodes[index], fractions[index]) = ((position >> 32) as usize, (position as u32 >> 8) as i32);
            position = position.wrapping_add(step).min(top);
        }
        for (near, &node) in near.iter_mut().zip(&nodes[..batch.len()]) {
            let mut sum = [0.0; 8];
            for (spline, weight) in splines {
                sum.iter_mut()
                    .zip(spline[node..][..4].as_flattened())
                    .for_each(|(sum, part)| *sum += weight * part);
            }
            *near = sum;
        }
        for index in 0..BATCH {
            let t = fractions[index] as f32 / (1 << 24) as f32;
            let u = 1.0 - t;
            let basis = [u * u * u, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + u * u * (3.0 * u - 6.0), t * t * t];
            for part in 0..2 {
                let near = &near[index][part..];
                values[part][index] =
                    basis[0] * near[0] + basis[1] * near[2] + basis[2] * near[4] + basis[3] * near[6];
            }
        }
        for (index, bin) in batch.iter_mut().enumerate() {
            store(bin, from_node([values[0][index], values[1][index]]));
        }
    }
}

/// Turns the phase of each value by `step_rad` more than that of the one before.
pub(super) fn phase_ramp(step_rad: f64) -> impl Iterator<Item = Complex> {
    let step = Complex::cis(step_rad);
    std::iter::successors(Some(Complex::ONE), move |turn| Some(turn * step))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    fn echo(delay_s: f64, hz: f64) -> Complex {
        Complex::cis(-TAU * hz * delay_s)
    }

    fn read_echo(delay_s: f64, bins: Bins, output: &mut [Complex]) {
        let mut padded = vec![Node::default(); 200 + 2 * MARGIN];
        for node in 0..200 {
            padded[MARGIN + node] = to_node(echo(delay_s, 20.0 * node as f64));
        }
        let mut spline = vec![Node::default(); 200 + EXTRA_COEFFICIENTS];
        fit(&mut padded, &mut spline);
        read([(&spline, 1.0)], 20.0, bins, output, |bin, value| *bin = value);
    }

    #[test]
    fn echoes_are_read_between_the_nodes() {
        for (delay_s, limit_db) in [(0.001, -100.0), (0.005, -65.0), (0.0125, -28.0)] {
            let mut output = [Complex::ZERO; 500];
            read_echo(delay_s, Bins { first_hz: 0.0, step_hz: 7.3 }, &mut output);
            for (bin, value) in output.iter().enumerate() {
                let error_db = 20.0 * (value - echo(delay_s, 7.3 * bin as f64)).norm().log10();
                assert!(error_db < limit_db, "{delay_s} s, bin {bin}: {error_db} dB");
            }
        }
    }

    #[test]
    fn the_top_is_held() {
        let mut output = [Complex::ZERO; 3];
        read_echo(0.0001, Bins { first_hz: 3980.0, step_hz: 94_000.0 }, &mut output);
        assert!(output.iter().all(|value| (value - echo(0.0001, 3980.0)).norm() < 1e-3));
    }
}
