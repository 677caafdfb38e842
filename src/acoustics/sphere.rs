//! The rigid sphere: Rayleigh's series for a source at any range, as a table.
//!
//! The table's axes have no units, so it serves every radius: the nearness (radius over distance), the
//! angle between the source and the ear, and ka (the circumference in wavelengths). The delay and the
//! spreading along the shortest path are taken out, which leaves something smooth along all three.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use super::spline::{self, Bins, EXTRA_COEFFICIENTS, MARGIN, Node, from_node, to_node};
use super::{Complex, Ear, Place, SPEED_OF_SOUND_M_S};

/// Nearness runs to 0.8: the largest head with the nearest source.
const NEARNESS_STEP: f64 = 0.1;
const NEARNESSES: usize = 9;
const ANGLES: usize = 121;
const ANGLE_STEP_RAD: f64 = PI / (ANGLES - 1) as f64;
/// ka runs to 48, which is 21.8 kHz for the largest head.
pub(super) const KA_STEP: f64 = 0.25;
pub(super) const KA_NODES: usize = 193;
/// Terms die away once their order passes ka, by the nearness or faster: 0.8^60 is 1.5e-6.
const TERMS_PAST_KA: usize = 60;
const NEGLIGIBLE_TERM: f64 = 1e-5;

pub(super) type Row = [Node; KA_NODES];

pub(super) struct Sphere {
    rows: Vec<Row>,
}

impl Sphere {
    /// The first call computes the table, so it must not come from the audio thread.
    pub fn shared() -> &'static Self {
        static SPHERE: LazyLock<Sphere> = LazyLock::new(|| Sphere {
            rows: (0..NEARNESSES).flat_map(|index| rows_at(index as f64 * NEARNESS_STEP)).collect(),
        });
        &SPHERE
    }

    pub fn path(&self, ear: Ear, place: Place, radius_m: f64) -> SpherePath<'_> {
        let leftward = place.azimuth_deg.to_radians().sin() * place.elevation_deg.to_radians().cos();
        let angle_rad = if ear == Ear::Left { leftward } else { -leftward }.acos();
        let nearness = (radius_m / place.distance_m).min(NEARNESS_STEP * (NEARNESSES - 1) as f64);
        let detour = detour_radii(nearness, angle_rad);
        let spreading = 1.0 / (1.0 + nearness * detour);
        let (first_nearness, by_nearness) = cubic_weights(nearness / NEARNESS_STEP, NEARNESSES);
        let (first_angle, by_angle) = cubic_weights(angle_rad / ANGLE_STEP_RAD, ANGLES);
        SpherePath {
            onset_s: detour * radius_m / SPEED_OF_SOUND_M_S,
            rows: std::array::from_fn(|index| {
                let (near, angle) = (index / 4, index % 4);
                let row = &self.rows[(first_nearness + near) * ANGLES + first_angle + angle];
                (row, (spreading * by_nearness[near] * by_angle[angle]) as f32)
            }),
        }
    }
}

/// The way from one source to one ear.
pub(super) struct SpherePath<'a> {
    pub onset_s: f64,
    rows: [(&'a Row, f32); 16],
}

impl SpherePath<'_> {
    /// The response at ka = `node * KA_STEP`.
    pub fn at(&self, node: usize) -> Complex {
        self.rows.iter().map(|(row, weight)| from_node(row[node]) * f64::from(*weight)).sum()
    }

    pub fn smooth(&self, span: Span) -> Smooth {
        Smooth::sum(&self.rows, span)
    }
}

/// The part of the ka axis that some bins need.
#[derive(Clone, Copy)]
pub(super) struct Span {
    bins: Bins,
    node_hz: f64,
    nodes: usize,
}

impl Span {
    pub fn new(bins: Bins, bin_count: usize, radius_m: f64) -> Self {
        let node_hz = node_hz(radius_m);
        let top = (bins.first_hz + bins.step_hz * bin_count as f64) / node_hz;
        // The spline at a bin depends on the nodes up to a margin above it.
        Self { bins, node_hz, nodes: (top as usize).saturating_add(MARGIN + 2).min(KA_NODES) }
    }
}

/// The frequency step from one node of ka to the next.
pub(super) fn node_hz(radius_m: f64) -> f64 {
    KA_STEP * SPEED_OF_SOUND_M_S / (TAU * radius_m)
}

/// A smooth spectrum on the nodes of ka.
pub(super) struct Smooth {
    padded: [Node; KA_NODES + 2 * MARGIN],
    span: Span,
}

impl Smooth {
    /// The weighted sum of rows, which come in fours.
    pub fn sum(rows: &[(&Row, f32)], span: Span) -> Self {
        let mut smooth = Self { padded: [Node::default(); KA_NODES + 2 * MARGIN], span };
        let sum = smooth.nodes_mut().as_flattened_mut();
        for four in rows.as_chunks::<4>().0 {
            let [a, b, c, d] = four.map(|(row, weight)| (&row.as_flattened()[..sum.len()], weight));
            for (index, sum) in sum.iter_mut().enumerate() {
                *sum += a.0[index] * a.1 + b.0[index] * b.1 + c.0[index] * c.1 + d.0[index] * d.1;
            }
        }
        smooth
    }

    fn nodes_mut(&mut self) -> &mut [Node] {
        &mut self.padded[MARGIN..][..self.span.nodes]
    }

    pub fn times(mut self, factor: &Self) -> Self {
        for ([re, im], &[by_re, by_im]) in self.nodes_mut().iter_mut().zip(&factor.padded[MARGIN..]) {
            (*re, *im) = (*re * by_re - *im * by_im, *im * by_re + *re * by_im);
        }
        self
    }

    pub fn over(mut self, divisor: &Self) -> Self {
        for ([re, im], &[by_re, by_im]) in self.nodes_mut().iter_mut().zip(&divisor.padded[MARGIN..]) {
            let scale = 1.0 / (by_re * by_re + by_im * by_im);
            (*re, *im) = ((*re * by_re + *im * by_im) * scale, (*im * by_re - *re * by_im) * scale);
        }
        self
    }

    /// Hands the value at each bin of the span to `store`.
    pub fn read<T>(mut self, output: &mut [T], store: impl Fn(&mut T, Complex)) {
        let Span { bins, node_hz, nodes } = self.span;
        let mut buffer = [Node::default(); KA_NODES + EXTRA_COEFFICIENTS];
        let coefficients = &mut buffer[..nodes + EXTRA_COEFFICIENTS];
        spline::fit(&mut self.padded[..nodes + 2 * MARGIN], coefficients);
        spline::read([(coefficients, 1.0)], node_hz, bins, output, store);
    }
}

/// How much longer the shortest path to the ear is than the distance to the centre. Out of sight of the
/// source it leaves along a tangent and creeps round.
fn detour_radii(nearness: f64, angle_rad: f64) -> f64 {
    let straight_rad = angle_rad.min(nearness.acos());
    let excess = nearness - 2.0 * straight_rad.cos();
    excess / (1.0 + (1.0 + nearness * excess).sqrt()) + angle_rad - straight_rad
}

/// The first of the four entries around `position`, and Lagrange's weights for them.
fn cubic_weights(position: f64, entries: usize) -> (usize, [f64; 4]) {
    let first = (position as usize).saturating_sub(1).min(entries - 4);
    let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|entry| position - first as f64 - entry);
    (first, [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0])
}

/// The factors of the Legendre polynomials, by order.
///
/// With h_m(z) = (-i)^(m+1) e^(iz) q_m(z) / z for the spherical Hankel functions, the series is
/// e^(-i ka) times the sum of (2m + 1) P_m q_m(kr) / ((m + 1) q_m(ka) - i ka q_(m-1)(ka)).
/// It is conjugated here, so that a delay has a falling phase.
fn series_terms(nearness: f64, ka: f64) -> impl Iterator<Item = Complex> {
    let (mut surface, mut source) = ([Complex::ONE; 2], [Complex::ONE; 2]);
    (0..ka as usize + TERMS_PAST_KA).map_while(move |order| {
        let (odd, next) = ((2 * order + 1) as f64, (order + 1) as f64);
        let term = if ka == 0.0 {
            Complex::from(odd / next * nearness.powi(order as i32))
        } else {
            let term = odd * source[1] / (next * surface[1] - Complex::I * ka * surface[0]);
            surface = [surface[1], surface[0] + Complex::I * (odd / ka) * surface[1]];
            source = [source[1], source[0] + Complex::I * (odd * nearness / ka) * source[1]];
            term.conj()
        };
        (next <= ka || term.norm_sqr() > NEGLIGIBLE_TERM.powi(2)).then_some(term)
    })
}

fn rows_at(nearness: f64) -> Vec<Row> {
    // For each order: the first node at which it matters, and its term at every node.
    let mut terms: Vec<(usize, Row)> = Vec::new();
    for node in 0..KA_NODES {
        for (order, term) in series_terms(nearness, node as f64 * KA_STEP).enumerate() {
            if order == terms.len() {
                terms.push((node, [Node::default(); KA_NODES]));
            }
            terms[order].1[node] = to_node(term);
        }
    }
    let mut rows = vec![[Node::default(); KA_NODES]; ANGLES];
    for angle in 0..=ANGLES / 2 {
        let cosine = (angle as f64 * ANGLE_STEP_RAD).cos();
        // The opposite angle has the same even orders, and the odd ones negated.
        let mut by_parity = [[Node::default(); KA_NODES]; 2];
        let (mut before, mut legendre) = (0.0, 1.0);
        for (order, (first, row)) in terms.iter().enumerate() {
            let sums = by_parity[order % 2][*first..].as_flattened_mut();
            for (sum, term) in sums.iter_mut().zip(row[*first..].as_flattened()) {
                *sum += legendre as f32 * term;
            }
            let order = order as f64;
            (before, legendre) =
                (legendre, ((2.0 * order + 1.0) * cosine * legendre - order * before) / (order + 1.0));
        }
        for (angle, sign) in [(angle, 1.0), (ANGLES - 1 - angle, -1.0)] {
            let detour = detour_radii(nearness, angle as f64 * ANGLE_STEP_RAD);
            for (node, turn) in spline::phase_ramp(KA_STEP * (1.0 + detour)).take(KA_NODES).enumerate() {
                let sum = from_node(by_parity[0][node]) + sign * from_node(by_parity[1][node]);
                rows[angle][node] = to_node(sum * turn * (1.0 + nearness * detour));
            }
        }
    }
    rows
}
