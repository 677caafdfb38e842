//! Balanced reduction: stability, accuracy, and the comparison with Prony's method.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use nalgebra::{DMatrix, DVector};

use super::LiveHead;
use super::ready_made::RATES_HZ;
use super::reducer::Reducer;
use super::reduction::balanced_poles;
use super::response::{Focus, Response};
use crate::acoustics::{Complex, Ear, Head, Place, VirtualSource};
use crate::design::Grid;
use crate::signal::{SectionSpectrum, Sections};

const RATE_HZ: f64 = 44_100.0;
const ORDER: usize = 2 * Sections::COUNT;

fn largest_pole_radius(head: &Head, live: &LiveHead) -> f64 {
    let filters = (0..head.response_count()).map(|index| live.member(index).sections);
    let poles = filters.flat_map(|filter| (0..Sections::COUNT).flat_map(move |lane| filter.poles(lane)));
    poles.map(Complex::norm).fold(0.0, f64::max)
}

fn prepared(head: &Arc<Head>, rate_hz: f64) -> LiveHead {
    let live = LiveHead::new(head.clone(), rate_hz);
    assert!(live.prepare(|| false));
    live
}

fn spectrum_of(filter: &Sections, grid: &Grid) -> Vec<Complex> {
    let cycles = (0..grid.bin_count()).map(|bin| bin as f64 / grid.size as f64);
    SectionSpectrum::new(cycles).of([(filter, 1.0)]).collect()
}

/// From 300 Hz to 16 kHz.
fn error_db(model: &[Complex], wanted: &[Complex], grid: &Grid) -> f64 {
    let band = model.iter().zip(wanted).take(grid.bin_of(16_000.0)).skip(grid.bin_of(300.0));
    let (error, power) = band.fold((0.0, 0.0), |(error, power), (model, wanted)| {
        (error + (model - wanted).norm_sqr(), power + wanted.norm_sqr())
    });
    10.0 * f64::log10(error / power)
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

/// The mean error over 36 azimuths of a model, which is given the index of a response and the response.
fn mean_error_db(head: &Head, rate_hz: f64, model: impl Fn(usize, &mut Response) -> Vec<Complex>) -> f64 {
    let mut response = Response::new(rate_hz);
    let errors_db = (0..36).map(|step| {
        let place = Place::level(10.0 * f64::from(step), 1.7);
        let source = VirtualSource::new(head, place, &crate::settings::Settings::default());
        let taps = source.recipe(Ear::Left).taps;
        let index = taps.iter().max_by(|one, other| one.weight.total_cmp(&other.weight)).unwrap().response;
        response.load(head, index);
        error_db(&model(index, &mut response), &response.spectrum, &response.grid)
    });
    errors_db.sum::<f64>() / 36.0
}

fn error_as_run_db(head: &Head, live: &LiveHead, rate_hz: f64) -> f64 {
    mean_error_db(head, rate_hz, |index, response| spectrum_of(&live.member(index).sections, &response.grid))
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
    let balanced_db = error_as_run_db(head, live, RATE_HZ);
    let prony_db = mean_error_db(head, RATE_HZ, |_, response| {
        let model = prony(&response.taps(f64::INFINITY, Focus::default()));
        response.grid.delay(1.0, 1.0 / RATE_HZ).take(response.spectrum.len()).map(model).collect()
    });
    println!("{}: balanced reduction {balanced_db:.1} dB, Prony {prony_db:.1} dB", head.name());
    assert!(balanced_db <= -20.0 && balanced_db < prony_db, "{balanced_db} dB against Prony's {prony_db}");
}

#[test]
fn the_built_in_head_is_stable_within_20_db_and_closer_than_prony() {
    let head = Head::built_in();
    let live = prepared(&head, RATE_HZ);
    assert_stable(&head, &live);
    assert_accurate(&head, &live);
}

#[test]
fn the_ready_made_filters_are_those_of_a_fresh_reduction() {
    let head = Head::built_in();
    for (offset, rate_hz) in RATES_HZ.into_iter().enumerate() {
        let (live, mut reducer) = (LiveHead::new(head.clone(), rate_hz), Reducer::new(rate_hz));
        assert!(live.is_ready());
        for direction in (offset..head.response_count() / 2).step_by(100) {
            for (ear, fresh) in reducer.both_ears(&head, direction, None).iter().enumerate() {
                let (stored, grid) = (live.member(2 * direction + ear), Grid::new(rate_hz));
                let [one, other] = [stored, fresh].map(|member| spectrum_of(&member.sections, &grid));
                let (error_db, lag_s) = (error_db(&one, &other, &grid), stored.lateness_s - fresh.lateness_s);
                assert!(
                    error_db < -50.0 && lag_s.abs() < 1e-7,
                    "run `cargo xtask live-head`: {error_db} dB, {lag_s} s"
                );
            }
        }
    }
}

#[test]
fn at_other_rates_the_ready_made_poles_serve_and_a_cancelled_call_is_carried_on() {
    let head = Head::built_in();
    for rate_hz in [8000.0, 32_000.0, 64_000.0] {
        let (live, polls) = (LiveHead::new(head.clone(), rate_hz), AtomicUsize::new(0));
        assert!(!live.prepare(|| polls.fetch_add(1, Ordering::Relaxed) > 20) && !live.is_ready());
        assert!(live.prepare(|| false) && live.is_ready());
        let error_db = error_as_run_db(&head, &live, rate_hz);
        let fresh_db = mean_error_db(&head, rate_hz, |index, response| {
            let fresh = Reducer::new(rate_hz).both_ears(&head, index / 2, None);
            spectrum_of(&fresh[index % 2].sections, &response.grid)
        });
        println!("{rate_hz} Hz: {error_db:.1} dB, and {fresh_db:.1} dB with poles of its own");
        // A reduction of its own is the closer one below 44.1 kHz, where all its poles fit the band.
        assert!(error_db <= (fresh_db + 0.5).max(-20.0), "{rate_hz} Hz: {error_db} against {fresh_db} dB");
        assert!(largest_pole_radius(&head, &live) < 0.9999);
    }
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn every_direction_of_every_measured_head_is_stable() {
    let data = PathBuf::from(std::env::var_os("UNCROSS_TEST_DATA").expect("UNCROSS_TEST_DATA is not set"));
    let files: Vec<_> =
        std::fs::read_dir(data.join("heads")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(files.len() >= 7, "{files:?}");
    for file in &files {
        let head = Arc::new(Head::from_sofa(file).unwrap());
        assert_stable(&head, &prepared(&head, RATE_HZ));
    }
    let kemar = Arc::new(Head::from_sofa(&data.join("heads/MIT_KEMAR.sofa")).unwrap());
    assert_accurate(&kemar, &prepared(&kemar, RATE_HZ));
}
