//! A listener in the free field: two points in the air.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use nalgebra::DMatrix;

use crate::support::{Complex, Filters, power_db, third_octaves};

pub const BARK_EDGES_HZ: [f64; 25] = [
    20., 100., 200., 300., 400., 510., 630., 770., 920., 1080., 1270., 1480., 1720., 2000., 2320., 2700.,
    3150., 3700., 4400., 5300., 6400., 7700., 9500., 12000., 15500.,
];

#[derive(Clone)]
pub struct Room {
    pub azimuths_deg: Vec<f64>,
    pub radius_m: f64,
    pub head_radius_m: f64,
    pub right_m: f64,
    pub forward_m: f64,
    pub yaw_deg: f64,
}

impl Room {
    pub fn new(azimuths_deg: &[f64]) -> Self {
        let azimuths_deg = azimuths_deg.to_vec();
        Self {
            azimuths_deg,
            radius_m: 1.7,
            head_radius_m: 0.0875,
            right_m: 0.0,
            forward_m: 0.0,
            yaw_deg: 0.0,
        }
    }

    pub fn pair(angle_deg: f64) -> Self {
        Self::new(&[angle_deg, -angle_deg])
    }

    /// Rows are the left and right ear, and columns the speakers.
    pub fn paths(&self, hz: f64) -> DMatrix<Complex> {
        DMatrix::from_fn(2, self.azimuths_deg.len(), |ear, speaker| {
            // The real axis points forward and the imaginary one to the left.
            let ear_deg = self.yaw_deg + [90.0, -90.0][ear];
            let ear = Complex::new(self.forward_m, -self.right_m)
                + Complex::from_polar(self.head_radius_m, ear_deg.to_radians());
            let path_m =
                (Complex::from_polar(self.radius_m, self.azimuths_deg[speaker].to_radians()) - ear).norm();
            Complex::from_polar(self.radius_m / path_m, -TAU * hz * (path_m - self.radius_m) / 343.0)
        })
    }

    /// Each input's level at its own ear over its level at the other, for the pair from channel `left`.
    pub fn separation_db(&self, filters: &Filters, left: usize, band_hz: RangeInclusive<f64>) -> f64 {
        let power = |cross: usize| {
            filters.mean(band_hz.clone(), |hz| {
                let ears = self.paths(hz) * filters.pair_at(left, hz);
                ears[(cross, 0)].norm_sqr() + ears[(1 - cross, 1)].norm_sqr()
            })
        };
        power_db(power(0) / power(1))
    }

    pub fn mean_separation_db(&self, filters: &Filters, left: usize) -> f64 {
        third_octaves().map(|band| self.separation_db(filters, left, band)).sum::<f64>() / 12.0
    }

    /// The change of level at both ears together against plain playback, for inputs with this correlation.
    pub fn correlated_level_db(
        &self,
        filters: &Filters,
        band_hz: RangeInclusive<f64>,
        correlation: f64,
    ) -> f64 {
        let [mid, side] = [1.0 + correlation, 1.0 - correlation].map(|power| Complex::from(power.sqrt()));
        let inputs = DMatrix::from_row_slice(2, 2, &[mid, side, mid, -side]);
        let processed = filters
            .mean(band_hz.clone(), |hz| (self.paths(hz) * filters.pair_at(0, hz) * &inputs).norm_squared());
        power_db(processed / filters.mean(band_hz, |hz| (self.paths(hz) * &inputs).norm_squared()))
    }

    pub fn level_db(&self, filters: &Filters, band_hz: RangeInclusive<f64>) -> f64 {
        self.correlated_level_db(filters, band_hz, 0.0)
    }

    /// The rms of that change over the Bark bands.
    pub fn correlated_colouration_db(&self, filters: &Filters, correlation: f64) -> f64 {
        let level_db = |band: &[f64]| self.correlated_level_db(filters, band[0]..=band[1], correlation);
        (BARK_EDGES_HZ.windows(2).map(|band| level_db(band).powi(2)).sum::<f64>() / 24.0).sqrt()
    }

    pub fn colouration_db(&self, filters: &Filters) -> f64 {
        self.correlated_colouration_db(filters, 0.0)
    }
}
