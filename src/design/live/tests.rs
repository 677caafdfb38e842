//! Balanced reduction: stability, accuracy, and the comparison with Prony's method.

use std::path::PathBuf;

use nalgebra::{DMatrix, DVector};

use super::LiveHead;
use super::reduction::balanced_poles;
use super::response::{Focus, Response};
use crate::acoustics::{Complex, Ear, Head, Place, VirtualSource};
use crate::design::Grid;
use crate::signal::Sections;

const RATE_HZ: f64 = 44_100.0;
const ORDER: usize = 2 * Sections::COUNT;

fn largest_pole_radius(head: &Head, live: &LiveHead) -> f64 {
    let radius = |filter: Sections, lane: usize| {
        let [[a, b], [c, d]] = filter.feedback.map(|row| row.map(|lanes| f64::from(lanes[lane])));
        let root = Complex::from(0.25 * (a - d).powi(2) + b * c).sqrt();
        (0.5 * (a + d) + root).norm().max((0.5 * (a + d) - root).norm())
    };
    let filters = (0..head.response_count()).map(|index| live.member(index).sections);
    filters.flat_map(|filter| (0..Sections::COUNT).map(move |lane| radius(filter, lane))).fold(0.0, f64::max)
}

/// The denominator that best predicts the response's tail, and the numerator that matches its start.
fn prony(taps: &[f64]) -> impl Fn(Complex) -> Complex + use<> {
    let rows = taps.len() - ORDER - 1;
    let past = DMatrix::from_fn(rows, ORDER, |row, column| taps[ORDER + row - column]);
    let next = DVector::from_fn(rows, |row, _| -taps[ORDER + 1 + row]);
    let solution = past.svd(true, true).solve(&next, 1e-12).unwrap();
    let denominator: Vec<f64> = [1.0].iter().chain(&solution).copied().collect();
    let numerator: Vec<f64> =
        (0..=ORDER).map(|n| (0..=n).map(|k| denominator[k] * taps[n - k]).sum()).collect();
    let polynomial =
        |terms: &[f64], x: Complex| terms.iter().rev().fold(Complex::ZERO, |sum, term| sum * x + term);
    move |unit_delay| polynomial(&numerator, unit_delay) / polynomial(&denominator, unit_delay)
}

/// Of the filters that run and of Prony's: the error from 300 Hz to 16 kHz, in dB, mean over 36 azimuths.
fn mean_errors_db(head: &Head, live: &LiveHead) -> [f64; 2] {
    let (grid, mut responses, mut sums) = (Grid::new(RATE_HZ), Response::new(RATE_HZ), [0.0; 2]);
    for step in 0..36 {
        let place = Place::level(10.0 * f64::from(step), 1.7);
        let source = VirtualSource::new(head, place, &crate::settings::Settings::default());
        let taps = source.recipe(Ear::Left).taps;
        let index = taps.iter().max_by(|one, other| one.weight.total_cmp(&other.weight)).unwrap().response;
        responses.load(head, index);
        let (filter, prony) =
            (live.member(index).sections, prony(&responses.taps(f64::INFINITY, Focus::default())));
        let models: [&dyn Fn(Complex) -> Complex; 2] = [&|unit_delay| filter.response(unit_delay), &prony];
        for (sum, model) in sums.iter_mut().zip(models) {
            let bins = responses.spectrum.iter().zip(grid.delay(1.0, 1.0 / RATE_HZ));
            let band = bins.take(grid.bin_of(16_000.0)).skip(grid.bin_of(300.0));
            let (error, power) = band.fold((0.0, 0.0), |(error, power), (value, unit_delay)| {
                (error + (model(unit_delay) - value).norm_sqr(), power + value.norm_sqr())
            });
            *sum += 10.0 * f64::log10(error / power) / 36.0;
        }
    }
    sums
}

/// Both the reduction itself, and the filters that run, whose sharpest poles are pulled back.
fn assert_stable(head: &Head, live: &LiveHead) {
    let mut response = Response::new(RATE_HZ);
    let poles = (0..head.response_count()).flat_map(|index| {
        response.load(head, index);
        balanced_poles(&response.taps(head.stored_duration_s(index), Focus::default()))
    });
    let radii = [poles.map(Complex::norm).fold(0.0, f64::max), largest_pole_radius(head, live)];
    println!("{}: largest pole radius {:.5} as reduced, {:.5} as run", head.name(), radii[0], radii[1]);
    assert!(radii.iter().all(|radius| (0.5..0.9999).contains(radius)), "{}: {radii:?}", head.name());
}

fn assert_accurate(head: &Head, live: &LiveHead) {
    let [balanced_db, prony_db] = mean_errors_db(head, live);
    println!("{}: balanced reduction {balanced_db:.1} dB, Prony {prony_db:.1} dB", head.name());
    assert!(balanced_db <= -20.0 && balanced_db < prony_db, "{balanced_db} dB against Prony's {prony_db}");
}

#[test]
fn the_built_in_head_is_stable_within_20_db_and_closer_than_prony() {
    let head = Head::built_in();
    let live = LiveHead::new(&head, RATE_HZ);
    assert_stable(&head, &live);
    assert_accurate(&head, &live);
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn every_direction_of_every_measured_head_is_stable() {
    let data = PathBuf::from(std::env::var_os("UNCROSS_TEST_DATA").expect("UNCROSS_TEST_DATA is not set"));
    let files: Vec<_> =
        std::fs::read_dir(data.join("heads")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(files.len() >= 7, "{files:?}");
    for file in &files {
        let head = Head::from_sofa(file).unwrap();
        assert_stable(&head, &LiveHead::new(&head, RATE_HZ));
    }
    let kemar = Head::from_sofa(&data.join("heads/MIT_KEMAR.sofa")).unwrap();
    assert_accurate(&kemar, &LiveHead::new(&kemar, RATE_HZ));
}
