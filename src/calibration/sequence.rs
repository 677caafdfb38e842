//! Tells which sweep came from which speaker, and how far the recorder's clock drifted between them.

use super::GoOn;
use super::arrivals::Arrival;
use super::deconvolve::Deconvolver;
use super::fault::{Fault, SIDES};
use super::spectrum::decibels;
use super::stimulus::Stimulus;
use super::take::Take;
use crate::acoustics::calibrated::PAIRS;

/// Twice the error of the worst clocks. More than this is a gap in the sound, which no slope describes.
const MOST_DRIFT: f64 = 400e-6;

/// How far a sweep may be from its time: the drift, and a speaker that is some metres further away.
const SLACK_S: f64 = 0.04;

/// With less, the noise in the filters is as strong as what they gain over the typical head.
const LEAST_CLEARNESS_DB: f64 = 20.0;

/// Noise alone measures 0 dB.
const NO_RESPONSE_DB: f64 = 6.0;

/// No head shields its far ear by this much.
const MOST_SHADOW_DB: f64 = 35.0;

/// A pair of speakers at the ears.
pub(super) struct Heard {
    /// The left speaker's and the right one's, each with its own time zero.
    pub takes: [Take; 2],
    /// How much later the left one's time zero is, if the drift is known.
    pub left_later_s: Option<f64>,
}

pub(super) struct Timing {
    pub sweeps: usize,
    pub first_s: f64,
    /// How much faster the recorder's clock ran than the player's, as a share.
    pub drift: Option<f64>,
    /// A pair's sweeps came from the speakers of the pair before. It and those after it were left out.
    pub is_downmixed: bool,
}

pub(super) struct Sequence {
    /// The first of `PAIRS`.
    pub pairs: Vec<Heard>,
    pub timing: Timing,
}

pub(super) fn sort_out(
    deconvolver: &Deconvolver,
    stimulus: &Stimulus,
    arrivals: &[Arrival],
    go_on: GoOn,
) -> Result<Sequence, Fault> {
    let take = |onset_s: f64| go_on().map(|()| Take::new(deconvolver, onset_s));
    let whole = || arrivals.iter().filter(|arrival| arrival.is_whole);
    // Noise hides sweeps and spoils their likeness, so it is named before either.
    if let Some(strongest) = whole().max_by(|one, other| one.strength.total_cmp(&other.strength)) {
        let take = take(strongest.onset_s)?;
        check_clearness(take.median_clearness_db(0).max(take.median_clearness_db(1)))?;
    }
    let onsets_s: Vec<f64> = whole().map(|arrival| arrival.onset_s).collect();
    if let [first_s, second_s, ..] = onsets_s[..] {
        check_crosstalk([take(first_s)?, take(second_s)?])?;
    }
    let sequence = if stimulus.starts_s.is_empty() {
        untimed(&onsets_s, &take)?
    } else {
        timed(&onsets_s, &stimulus.starts_s, &take)?
    };
    for Heard { takes, .. } in &sequence.pairs {
        let by_ear = [0, 1].map(|ear| takes.each_ref().map(|take| take.median_clearness_db(ear)));
        if let Some(ear) = by_ear.iter().position(|ear| ear.iter().all(|&db| db < NO_RESPONSE_DB)) {
            return Err(Fault::SilentEar(SIDES[ear]));
        }
        // Either speaker, as the ears may be swapped, and either ear likewise.
        let best_at_ear = by_ear.map(|[left, right]| left.max(right));
        let best_of_speaker = [0, 1].map(|speaker| by_ear[0][speaker].max(by_ear[1][speaker]));
        check_clearness(best_at_ear.into_iter().chain(best_of_speaker).fold(f64::INFINITY, f64::min))?;
    }
    Ok(sequence)
}

/// One ear may lack both sweeps, if its microphone is dead, but only a cable gives each ear its own alone.
fn check_crosstalk(takes: [Take; 2]) -> Result<(), Fault> {
    let [one_db, other_db] = takes.map(|take| {
        let [left, right] = take.ears.map(|ear| ear.powers().iter().sum::<f64>() + f64::MIN_POSITIVE);
        decibels(left) - decibels(right)
    });
    let are_apart = one_db.min(other_db) < -MOST_SHADOW_DB && one_db.max(other_db) > MOST_SHADOW_DB;
    if are_apart { Err(Fault::Loopback) } else { Ok(()) }
}

fn check_clearness(found_db: f64) -> Result<(), Fault> {
    if found_db >= LEAST_CLEARNESS_DB {
        return Ok(());
    }
    Err(Fault::Noisy { found_db: found_db.floor(), needed_db: LEAST_CLEARNESS_DB })
}

type Taker<'a> = &'a dyn Fn(f64) -> Result<Take, Fault>;

/// The left speaker and then the right, with a pause of unknown length.
fn untimed(onsets_s: &[f64], take: Taker) -> Result<Sequence, Fault> {
    let takes = match *onsets_s {
        [] | [_] => return Err(Fault::Short { found: onsets_s.len(), needed: "2" }),
        [left, right] => [take(left)?, take(right)?],
        [left, right, again] if take(again)?.as_repeat_of(&take(left)?).is_some() => {
            [take(left)?, take(right)?]
        }
        _ => return Err(Fault::TooMany(onsets_s.len())),
    };
    let timing = Timing { sweeps: onsets_s.len(), first_s: onsets_s[0], drift: None, is_downmixed: false };
    Ok(Sequence { pairs: vec![Heard { takes, left_later_s: None }], timing })
}

/// The first run that ends in a repeat of its first sweep, whatever false starts came before. The place of
/// that repeat tells how many pairs were played.
fn timed(onsets_s: &[f64], starts_s: &[f64], take: Taker) -> Result<Sequence, Fault> {
    let mut is_on_time = false;
    for &first_s in onsets_s {
        let near =
            |start_s: &f64| onsets_s.iter().copied().find(|it| (it - first_s - start_s).abs() < SLACK_S);
        let slots: Vec<Option<f64>> = starts_s.iter().map(near).collect();
        for last in (2..slots.len()).step_by(2).rev() {
            let Some(last_s) = slots[last] else { continue };
            is_on_time = true;
            let first = take(first_s)?;
            if let Some(repeat) = take(last_s)?.as_repeat_of(&first) {
                return in_pairs(first, &repeat, &slots[..last], &starts_s[..=last], take);
            }
        }
    }
    Err(match onsets_s.len() {
        found if found < 3 || found.is_multiple_of(2) && is_on_time => {
            Fault::Short { found, needed: "3 for stereo, 5 for 5.1 or 7 for 7.1" }
        }
        _ if is_on_time => Fault::NotRepeated,
        _ => Fault::Timing,
    })
}

fn in_pairs(
    mut first: Take,
    repeat: &Take,
    slots: &[Option<f64>],
    starts_s: &[f64],
    take: Taker,
) -> Result<Sequence, Fault> {
    let pace = (repeat.onset_s - first.onset_s) / starts_s[slots.len()];
    if (pace - 1.0).abs() > MOST_DRIFT {
        return Err(Fault::Timing);
    }
    first.merge(repeat);
    let mut timing = Timing {
        sweeps: starts_s.len(),
        first_s: first.onset_s,
        drift: Some(pace - 1.0),
        is_downmixed: false,
    };
    let mut pairs: Vec<Heard> = Vec::new();
    for (pair, left) in PAIRS.into_iter().zip((0..slots.len()).step_by(2)) {
        let heard = |side: usize| match left + side {
            0 => Ok(first.clone()),
            slot => take(slots[slot].ok_or(Fault::SilentSpeaker { pair, side: SIDES[side] })?),
        };
        let takes = [heard(0)?, heard(1)?];
        if pairs.last().is_some_and(|earlier| takes[0].is_from_the_place_of(&earlier.takes[0])) {
            timing.is_downmixed = true;
            break;
        }
        let left_later_s = (takes[0].onset_s - takes[1].onset_s) / pace + starts_s[left + 1] - starts_s[left];
        pairs.push(Heard { takes, left_later_s: Some(left_later_s) });
    }
    Ok(Sequence { pairs, timing })
}
