//! The responses of a SOFA file, checked and placed around the head, but otherwise untouched.

mod sides;

use std::path::Path;

use nalgebra::Vector3;

use super::USUAL_DISTANCE_M;
use super::compact::RATES_HZ;
use super::error::{Fault, HeadError};
use super::sofa::{self, Sofa, Variable};
use crate::acoustics::Place;

/// Far above any real value, and below the 1e37 that marks unwritten data in netCDF.
const MAX_VALUE: f64 = 1e30;

/// Measured responses, as the file has them.
pub struct Measurements {
    pub(super) rate_hz: f64,
    /// As the head sees them.
    pub(super) places: Vec<Place>,
    taps: usize,
    samples: Vec<f64>,
    /// One pair for all directions, or one for each.
    delays_samples: Vec<f64>,
    left_receiver: usize,
    /// The file counts azimuth the wrong way round; `places` is corrected.
    pub(super) is_clockwise: bool,
    pub(super) lacks_listener: bool,
}

impl Measurements {
    /// Reads a SOFA file. The error names the file and the cause.
    pub fn read(path: &Path) -> Result<Self, HeadError> {
        sofa::read(path).and_then(Self::new).map_err(|fault| fault.in_file(path))
    }

    pub(super) fn new(mut sofa: Sofa) -> Result<Self, Fault> {
        let (directions, taps) = (sofa.responses.shape[0] as usize, sofa.responses.shape[2] as usize);
        let rate_hz = *sofa.rate.values.first().ok_or(Fault::Missing(sofa.rate.name))?;
        if let Some(&odd_hz) = sofa.rate.values.iter().find(|&&hz| hz != rate_hz || !RATES_HZ.contains(&hz)) {
            return Err(Fault::Rate(odd_hz));
        }
        sofa.responses.check_finite()?;
        let delays_samples = match &sofa.delays {
            Some(delays) => delays.rows(directions, 2, "[1, 2] or [directions, 2]")?.to_vec(),
            None => vec![0.0; 2],
        };
        let unwritten = [
            sofa.listener_position.take_if(|position| position.is_unwritten()),
            sofa.listener_view.take_if(|view| view.is_unwritten() || view.is_zero()),
            sofa.listener_up.take_if(|up| up.is_unwritten() || up.is_zero()),
        ];
        let mut set = Self {
            rate_hz,
            places: places(&sofa, directions)?,
            taps,
            samples: sofa.responses.values,
            delays_samples,
            left_receiver: 0,
            is_clockwise: false,
            lacks_listener: unwritten.iter().any(Option::is_some),
        };
        // Many files give the left ear a negative y, so the receivers' positions alone cannot be trusted.
        if sides::are_mirrored(&set) {
            if sofa.receivers.is_some_and(|receivers| receivers.begins_on_the_right()) {
                set.left_receiver = 1;
            } else {
                set.is_clockwise = true;
                set.places.iter_mut().for_each(|place| place.azimuth_deg *= -1.0);
            }
        }
        Ok(set)
    }

    /// `ear` is 0 for the left.
    pub(super) fn response(&self, direction: usize, ear: usize) -> &[f64] {
        &self.samples[(2 * direction + (ear ^ self.left_receiver)) * self.taps..][..self.taps]
    }

    /// What Data.Delay adds to a response.
    pub(super) fn delay_s(&self, direction: usize, ear: usize) -> f64 {
        self.delays_samples[(2 * direction + (ear ^ self.left_receiver)) % self.delays_samples.len()]
            / self.rate_hz
    }
}

fn places(sofa: &Sofa, directions: usize) -> Result<Vec<Place>, Fault> {
    let vectors = |variable: &Option<Variable>, coordinates: &str, default: Vector3<f64>| match variable {
        Some(variable) => variable.vectors(directions, coordinates),
        None => Ok(vec![default]),
    };
    let sources = sofa.sources.vectors(directions, "spherical")?;
    let origins = vectors(&sofa.listener_position, "cartesian", Vector3::zeros())?;
    let views = vectors(&sofa.listener_view, "cartesian", Vector3::x())?;
    // ListenerUp shares the attributes of ListenerView, but some files leave it cartesian regardless.
    let up_coordinates = match (&sofa.listener_view, &sofa.listener_up) {
        (Some(view), Some(up)) if up.values.iter().any(|value| value.abs() > 1.0) => &view.coordinates,
        _ => "cartesian",
    };
    let ups = vectors(&sofa.listener_up, up_coordinates, Vector3::z())?;
    (0..directions)
        .map(|direction| {
            let [source, origin, view, up] =
                [&sources, &origins, &views, &ups].map(|all| all[direction % all.len()]);
            let forward = view.try_normalize(1e-9).ok_or(Fault::NoDirection("ListenerView"))?;
            let left = up.cross(&forward).try_normalize(1e-9).ok_or(Fault::NoDirection("ListenerUp"))?;
            let place = Place::from_cartesian(
                [forward, left, forward.cross(&left)].map(|axis| axis.dot(&(source - origin))),
            );
            if place.distance_m > 0.0 { Ok(place) } else { Err(Fault::NoDirection("SourcePosition")) }
        })
        .collect()
}

impl Variable {
    /// Whether no row holds a whole vector.
    fn is_unwritten(&self) -> bool {
        self.values.chunks(3).all(|row| !row.iter().all(|value| value.abs() < MAX_VALUE))
    }

    fn is_zero(&self) -> bool {
        self.coordinates != "spherical" && self.values.iter().all(|&value| value == 0.0)
    }

    pub(super) fn check_finite(&self) -> Result<(), Fault> {
        if self.values.iter().all(|value| value.abs() < MAX_VALUE) {
            Ok(())
        } else {
            Err(Fault::NotFinite(self.name))
        }
    }

    /// The values, if they are one row of `width` or one for each direction.
    fn rows(&self, directions: usize, width: usize, expected: &'static str) -> Result<&[f64], Fault> {
        let transposed = self.shape.len() > 1 && self.shape[1] != width as u64;
        if transposed || ![width, width * directions].contains(&self.values.len()) {
            return Err(Fault::Shape { variable: self.name, found: self.shape.clone(), expected });
        }
        self.check_finite().map(|()| &self.values[..])
    }

    /// Cartesian metres. `usual_coordinates` holds if neither the type nor the units say otherwise.
    fn vectors(&self, directions: usize, usual_coordinates: &str) -> Result<Vec<Vector3<f64>>, Fault> {
        let has_unit = |names: &[&str]| {
            self.units.split([',', ' ']).any(|unit| names.iter().any(|name| unit.starts_with(name)))
        };
        let spherical = match self.coordinates.as_str() {
            "spherical" => true,
            "cartesian" => false,
            "" if self.units.is_empty() => usual_coordinates == "spherical",
            "" => has_unit(&["deg", "rad"]),
            other => return Err(Fault::Coordinates { variable: self.name, found: other.into() }),
        };
        let unit_m = if has_unit(&["cm", "centi"]) {
            0.01
        } else if has_unit(&["mm", "milli"]) {
            0.001
        } else {
            1.0
        };
        let unit_deg = if has_unit(&["rad"]) { 1f64.to_degrees() } else { 1.0 };
        let to_vector = |&[a, b, c]: &[f64; 3]| {
            if !spherical {
                return Vector3::new(a, b, c) * unit_m;
            }
            // Sets of plane waves give no distance.
            let distance_m = if c > 0.0 { c * unit_m } else { USUAL_DISTANCE_M };
            Place { azimuth_deg: a * unit_deg, elevation_deg: b * unit_deg, distance_m }.to_cartesian().into()
        };
        Ok(self
            .rows(directions, 3, "[1, 3] or [directions, 3]")?
            .as_chunks()
            .0
            .iter()
            .map(to_vector)
            .collect())
    }

    /// For ReceiverPosition, whose shape is [2, 3] or [2, 3, n].
    fn begins_on_the_right(&self) -> bool {
        let value = |axis: usize| self.values.get(axis * (self.values.len() / 6)).copied().unwrap_or(0.0);
        if self.coordinates == "spherical" { value(0).to_radians().sin() < 0.0 } else { value(1) < 0.0 }
    }
}

#[cfg(any(test, feature = "internals"))]
impl Measurements {
    /// The spectra at the left and the right ear, at `index * step_hz`, of the measured direction nearest to
    /// an azimuth at ear height; `None` if that is more than 3 degrees away. Nothing is interpolated,
    /// aligned or equalised.
    pub fn nearest(
        &self,
        azimuth_deg: f64,
        step_hz: f64,
        bins: usize,
    ) -> Option<[Vec<crate::acoustics::Complex>; 2]> {
        use std::f64::consts::TAU;

        use super::rings::{arc_deg, distance_penalty_deg};
        use crate::acoustics::Complex;

        let off_deg = |direction: usize| arc_deg(self.places[direction], Place::level(azimuth_deg, 1.0));
        let cost = |direction: usize| off_deg(direction) + distance_penalty_deg(self.places[direction]);
        let direction = (0..self.places.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b)))?;
        let spectrum = |ear: usize| {
            let radians_s = (0..bins).map(|bin| -TAU * step_hz * bin as f64);
            let turns: Vec<Complex> =
                radians_s.clone().map(|rate| Complex::cis(rate / self.rate_hz)).collect();
            let mut sums = vec![Complex::ZERO; bins];
            for tap in self.response(direction, ear).iter().rev() {
                sums.iter_mut().zip(&turns).for_each(|(sum, turn)| *sum = *sum * turn + tap);
            }
            radians_s
                .zip(sums)
                .map(|(rate, sum)| sum * Complex::cis(rate * self.delay_s(direction, ear)))
                .collect()
        };
        (off_deg(direction) <= 3.0).then(|| [0, 1].map(spectrum))
    }
}
