//! The typical head: a sphere whose far ear is corrected to what measured heads have in common.
//!
//! The canceller needs only C, the response of an ear to the opposite speaker over its response to the
//! speaker on its own side. C is a delay times a complex spline over angle and frequency, which
//! `cargo xtask fit-head` fits to measured people. It is 1 straight ahead and straight behind.

use std::f64::consts::PI;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::geometry::{USUAL_DISTANCE_M, USUAL_RADIUS_M};
use super::sphere::{self, KA_NODES, Row, Smooth, Span, Sphere};
use super::spline::{Node, from_node, to_node};
use super::{Complex, Ear, Place, SPEED_OF_SOUND_M_S};

/// The fit ends here, and its last value holds above.
pub const TOP_HZ: f64 = 16_000.0;
/// Knots are evenly spaced below this frequency and logarithmically above.
const WARP_HZ: f64 = 1500.0;

/// Cubic B-splines over angle and frequency, for a head of the usual radius at the usual distance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Basis {
    pub angle_spans: usize,
    pub frequency_spans: usize,
}

impl Basis {
    /// How many coefficients a surface has along the angle, and along the frequency. The frequency runs fastest.
    pub fn shape(self) -> [usize; 2] {
        [self.angle_spans + 3, self.frequency_spans + 3]
    }

    /// The coefficients that count at a point, and their weights.
    #[cfg(feature = "internals")]
    pub fn at(self, angle_deg: f64, hz: f64) -> [(usize, f64); 16] {
        let (rows, columns) = (self.along_angle(angle_deg), self.along_frequency(hz));
        std::array::from_fn(|index| {
            let (row, column) = (rows[index / 4], columns[index % 4]);
            (row.0 * self.shape()[1] + column.0, row.1 * column.1)
        })
    }

    fn along_angle(self, angle_deg: f64) -> [(usize, f64); 4] {
        b_splines(angle_deg / 180.0, self.angle_spans)
    }

    fn along_frequency(self, hz: f64) -> [(usize, f64); 4] {
        b_splines((hz / WARP_HZ).ln_1p() / (TOP_HZ / WARP_HZ).ln_1p(), self.frequency_spans)
    }
}

fn b_splines(fraction: f64, spans: usize) -> [(usize, f64); 4] {
    let position = fraction.min(1.0) * spans as f64;
    let first = (position as usize).min(spans - 1);
    let t = position - first as f64;
    let (edge, middle) = (|t: f64| t.powi(3) / 6.0, |t: f64| 2.0 / 3.0 + t * t * (t / 2.0 - 1.0));
    let weights = [edge(1.0 - t), middle(t), middle(1.0 - t), edge(t)];
    std::array::from_fn(|index| (first + index, weights[index]))
}

/// A surface over angle and frequency.
#[derive(Serialize, Deserialize)]
pub struct Spline<T> {
    pub basis: Basis,
    pub coefficients: Vec<T>,
}

/// The contents of assets/typical.json. All but `ratio` describe people who were left out of the fit.
#[derive(Serialize, Deserialize)]
pub struct Coefficients {
    /// C without its delay, as real and imaginary parts.
    pub ratio: Spline<[f32; 2]>,
    /// The rms distance of a person's own C from that, which sets the power at the ears.
    pub deviation: Spline<f32>,
    /// The geometric mean of that distance, which sets the mean separation in decibels.
    pub usual_deviation: Spline<f32>,
    pub spread: Spread,
}

/// How much people differ in their mean separation. What leaks is the sum of the person's own deviation and
/// of the filters' distance from C, which is the same for all.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Spread {
    /// The standard deviation where all that leaks is the person's own.
    pub own_db: f32,
    /// The scale of the part that comes of the two adding up for some people and cancelling for others.
    pub mixed_db: f32,
}

impl Spread {
    /// From the share of the leak in each band that is the person's own.
    pub fn standard_deviation_db(self, own_shares: &[f64]) -> f64 {
        let own: f64 = own_shares.iter().sum();
        let mixed: f64 = own_shares.iter().map(|share| (share * (1.0 - share)).max(0.0).sqrt()).sum();
        (own * f64::from(self.own_db)).hypot(mixed * f64::from(self.mixed_db)) / own_shares.len() as f64
    }
}

/// The delay that is taken out of C: Woodworth's, for an angle from 0 to 180 degrees.
pub fn delay_s(angle_deg: f64) -> f64 {
    let angle_rad = angle_deg.to_radians();
    USUAL_RADIUS_M / SPEED_OF_SOUND_M_S * (angle_rad.sin() + angle_rad.min(PI - angle_rad))
}

pub(super) struct Typical {
    ratio: Rows,
    pub deviation: Rows,
    pub usual_deviation: Rows,
    pub spread: Spread,
}

impl Typical {
    /// The first call computes the tables, so it must not come from the audio thread.
    pub fn shared() -> &'static Self {
        static TYPICAL: LazyLock<Typical> = LazyLock::new(|| {
            Typical::new(
                &serde_json::from_str(include_str!("../../assets/typical.json")).expect("the fit is valid"),
            )
        });
        &TYPICAL
    }

    pub fn new(fit: &Coefficients) -> Self {
        Self {
            ratio: Rows::new(&fit.ratio, |parts| parts),
            deviation: Rows::new(&fit.deviation, |real| [real, 0.0]),
            usual_deviation: Rows::new(&fit.usual_deviation, |real| [real, 0.0]),
            spread: fit.spread,
        }
    }

    /// The response at an ear, and its onset in seconds.
    pub fn response(
        &self,
        sphere: &Sphere,
        ear: Ear,
        place: Place,
        radius_m: f64,
        span: Span,
    ) -> (Smooth, f64) {
        let azimuth_deg = signed_azimuth_deg(place);
        let path = sphere.path(ear, place, radius_m);
        if (azimuth_deg >= 0.0) == (ear == Ear::Left) {
            return (path.smooth(span), path.onset_s);
        }
        // The fit holds at one ratio of distance to radius. The sphere tells what another range changes.
        let size = radius_m / USUAL_RADIUS_M;
        let [opposite, same] = [azimuth_deg, -azimuth_deg].map(|azimuth_deg| {
            sphere.path(ear, Place::level(azimuth_deg, USUAL_DISTANCE_M * size), radius_m)
        });
        let range = path.smooth(span).over(&opposite.smooth(span));
        let smooth = self.ratio.at(place, span).times(&same.smooth(span)).times(&range);
        (smooth, same.onset_s + delay_s(azimuth_deg.abs()) * size + path.onset_s - opposite.onset_s)
    }
}

/// A spline on the sphere's nodes of ka, so that its frequencies scale with the radius.
pub(super) struct Rows {
    basis: Basis,
    rows: Vec<Row>,
}

impl Rows {
    fn new<T: Copy>(Spline { basis, coefficients }: &Spline<T>, parts: fn(T) -> Node) -> Self {
        let node_hz = sphere::node_hz(USUAL_RADIUS_M);
        let columns: [_; KA_NODES] = std::array::from_fn(|node| basis.along_frequency(node as f64 * node_hz));
        let row = |coefficients: &[T]| {
            let term = |&(column, weight): &(usize, f64)| weight * from_node(parts(coefficients[column]));
            let mut row = columns.map(|weights| to_node(weights.iter().map(term).sum::<Complex>()));
            // A real filter is real at 0 Hz.
            row[0][1] = 0.0;
            row
        };
        Self { basis: *basis, rows: coefficients.chunks_exact(basis.shape()[1]).map(row).collect() }
    }

    pub fn at(&self, place: Place, span: Span) -> Smooth {
        let weights = self.basis.along_angle(signed_azimuth_deg(place).abs());
        Smooth::sum(&weights.map(|(row, weight)| (&self.rows[row], weight as f32)), span)
    }
}

fn signed_azimuth_deg(place: Place) -> f64 {
    (place.azimuth_deg + 180.0).rem_euclid(360.0) - 180.0
}
