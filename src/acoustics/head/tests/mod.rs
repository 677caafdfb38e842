//! Import and storage, on sets made in memory from a toy head whose every response is known.

mod import;
mod odd_sets;
mod stored;

use std::f64::consts::PI;

use super::error::Fault;
use super::sofa::{Sofa, Variable};
use super::{Head, Measurements};
use crate::acoustics::Place;
use crate::settings::HeadTone;

const BULK_DELAY_S: f64 = 0.001;
const ECHO_S: f64 = 0.0002;

/// A gain and a delay that follow the direction's sideways part, and an echo that follows its upward part.
fn toy_arrivals(place: Place, ear: usize) -> [(f64, f64); 2] {
    let [forward, left, up] = Place { distance_m: 1.0, ..place }.to_cartesian();
    let towards_ear = if ear == 0 { left } else { -left };
    let (gain, delay_s) = (1.0 + 0.6 * towards_ear + 0.1 * forward, BULK_DELAY_S - 0.00033 * towards_ear);
    [(gain, delay_s), (gain * 0.3 * up, delay_s + ECHO_S)]
}

fn toy_taps(arrivals: [(f64, f64); 2], rate_hz: f64) -> impl Iterator<Item = f64> {
    // A pulse that is the same at every rate, flat to 12 kHz.
    let pulse = move |time_s: f64| {
        let phase = PI * 32_000.0 * time_s + 1e-12;
        32_000.0 / rate_hz * phase.sin() / phase * (-(time_s / 0.00018).powi(2)).exp()
    };
    (0..(0.003 * rate_hz) as u32).map(move |tap| {
        arrivals.iter().map(|(gain, delay_s)| gain * pulse(f64::from(tap) / rate_hz - delay_s)).sum()
    })
}

fn variable(name: &'static str, shape: &[usize], values: Vec<f64>) -> Variable {
    Variable { name, shape: shape.iter().map(|&size| size as u64).collect(), values, ..Variable::default() }
}

fn toy_set(places: &[Place], rate_hz: f64) -> Sofa {
    let arrivals = places.iter().flat_map(|&place| [0, 1].map(|ear| toy_arrivals(place, ear)));
    let samples: Vec<f64> = arrivals.flat_map(|arrivals| toy_taps(arrivals, rate_hz)).collect();
    let positions =
        places.iter().flat_map(|place| [place.azimuth_deg, place.elevation_deg, place.distance_m]);
    Sofa {
        responses: variable("Data.IR", &[places.len(), 2, samples.len() / places.len() / 2], samples),
        rate: variable("Data.SamplingRate", &[1], vec![rate_hz]),
        sources: variable("SourcePosition", &[places.len(), 3], positions.collect()),
        ..Sofa::default()
    }
}

fn circle(count: u32, elevation_deg: f64, distance_m: f64) -> Vec<Place> {
    let azimuths_deg = (0..count).map(|step| 360.0 * f64::from(step) / f64::from(count));
    azimuths_deg.map(|azimuth_deg| Place { azimuth_deg, elevation_deg, distance_m }).collect()
}

fn fibonacci(count: u32) -> Vec<Place> {
    let place = |index: f64| Place {
        azimuth_deg: index * 137.507_764,
        elevation_deg: (1.0 - (2.0 * index + 1.0) / f64::from(count)).asin().to_degrees(),
        distance_m: 1.2,
    };
    (0..count).map(f64::from).map(place).collect()
}

fn plain_set() -> Sofa {
    toy_set(&circle(24, 0.0, 1.5), 48_000.0)
}

fn load(sofa: Sofa) -> Result<Head, Fault> {
    super::import::compact(&Measurements::new(sofa)?, "toy", HeadTone::AsMeasured, &false.into())
        .map(Head::new)
}
