//! The report's words.

use super::echoes;
use super::fault::SIDES;
use super::placement::Placed;
use super::report::{Finding, PairReport};
use super::sequence::Timing;
use super::spectrum::decibels;
use crate::acoustics::calibrated::{Expectation, angle_parameter};
use crate::acoustics::{Pair, SPEED_OF_SOUND_M_S};
use crate::settings::Settings;

/// With less, noise costs more than a dB of what is to be expected.
const GOOD_CLEARNESS_DB: f64 = 30.0;

/// A head's own asymmetry reads as about this much.
const LEVEL_TOLERANCE_DB: f64 = 1.5;
const YAW_TOLERANCE_DEG: f64 = 4.5;

/// A reflection under the first is lost in the ear's own ringing. One above the second is worth damping.
const REFLECTION_DB: [f64; 2] = [-19.0, -10.0];

/// A text, and whether it is a warning.
type Remark = (String, bool);

pub(super) fn list(
    timing: &Timing,
    pairs: &[Placed],
    reports: &[PairReport],
    settings: &Settings,
) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut add =
        |topic: String, (text, is_warning): Remark| findings.push(Finding { topic, text, is_warning });
    add("Recording".into(), recording(timing, pairs));
    add("Clock".into(), clock(timing, settings));
    add("Seat".into(), seat(timing, &pairs[0]));
    for (placed, report) in pairs.iter().zip(reports) {
        let topic =
            |topic: &str| if pairs.len() == 1 { topic.into() } else { format!("{topic}, {}", report.name) };
        add(topic("Angle"), angle(placed, settings));
        add(topic("Speakers"), speakers(placed));
        add(topic("Reflection"), reflection(report));
        add(topic("Separation"), separation(report.expectation));
    }
    let advice = "All of this is in the calibration already. Change the angle or the seat only when they really change.";
    add("Settings".into(), (advice.into(), false));
    findings
}

/// The size of a difference, and the side that has more.
fn leaning(left_over_right: f64) -> (f64, &'static str) {
    (left_over_right.abs(), SIDES[usize::from(left_over_right < 0.0)])
}

fn recording(timing: &Timing, pairs: &[Placed]) -> Remark {
    let clearness_db = pairs.iter().map(|placed| placed.clearness_db).fold(f64::INFINITY, f64::min);
    let (sweeps, first_s) = (timing.sweeps, timing.first_s.max(0.0));
    let mut text = format!("{sweeps} sweeps from {first_s:.1} s on, {clearness_db:.0} dB above the noise.");
    let is_noisy = clearness_db < GOOD_CLEARNESS_DB;
    if is_noisy {
        text += " A louder sweep or a quieter room would give a better result.";
    }
    if let (louder_db @ LEVEL_TOLERANCE_DB.., side) = leaning(pairs[0].left_microphone_db) {
        text += &format!(" The {side} microphone is {louder_db:.1} dB louder, which does no harm.");
    }
    if timing.is_downmixed {
        text += " The later sweeps came from speakers that had played already, as in a downmix, and were left out.";
    }
    (text, is_noisy || timing.is_downmixed)
}

fn clock(timing: &Timing, settings: &Settings) -> Remark {
    let Some(drift) = timing.drift else {
        let seat = if settings.listener_x == 0.0 { "a centred seat" } else { "the seat that is set" };
        return (format!("The drift cannot be known from these sweeps, so {seat} is assumed."), true);
    };
    let (ppm, pace) = (1e6 * drift.abs(), if drift < 0.0 { "slow" } else { "fast" });
    let text = if ppm < 0.5 {
        "The recorder kept time with the player: no drift.".into()
    } else {
        format!("The recorder ran {ppm:.0} ppm {pace}; that drift was removed.")
    };
    (text, false)
}

fn seat(timing: &Timing, front: &Placed) -> Remark {
    let later_s = f64::from(front.placement.left_later_s);
    let right_cm = 100.0 * later_s * SPEED_OF_SOUND_M_S
        / (2.0 * f64::from(front.placement.angle_deg).to_radians().sin());
    let place = match leaning(-right_cm) {
        _ if timing.drift.is_none() => "As assumed".into(),
        (..0.25, _) => "On the centre line".into(),
        (cm, side) => format!("{cm:.1} cm to the {side} of the centre line"),
    };
    let facing = match leaning(front.fitted_yaw_deg) {
        (..YAW_TOLERANCE_DEG, _) => "facing forward".into(),
        (deg, side) => format!("turned {deg:.0} degrees to the {side}"),
    };
    (format!("{place}, {facing}."), false)
}

fn angle(placed: &Placed, settings: &Settings) -> Remark {
    let (fitted_deg, stated_deg) = (placed.fitted_angle_deg, settings.get(angle_parameter(placed.pair)));
    let text = if placed.placement.angle_deg == stated_deg {
        format!(
            "{fitted_deg:.0} degrees fit, which agrees with the {stated_deg} that are set, as heads differ in size."
        )
    } else {
        format!("{fitted_deg:.0} degrees fit, and are used in place of the {stated_deg} that are set.")
    };
    (text, false)
}

fn speakers(placed: &Placed) -> Remark {
    let placement = &placed.placement;
    let (louder_db, side) = leaning(decibels(f64::from(placement.left_gain).powi(2)));
    let is_uneven = louder_db >= LEVEL_TOLERANCE_DB;
    let mut text = if is_uneven {
        format!("The {side} speaker's level is {louder_db:.1} dB higher at the seat.")
    } else {
        format!("Their levels match to {louder_db:.1} dB.")
    };
    if let (later_ms @ 0.1.., side) = leaning(1e3 * f64::from(placement.left_later_s))
        && placed.pair != Pair::Front
    {
        text += &format!(" The {side} one arrives {later_ms:.2} ms later.");
    }
    if placement.is_inverted {
        text += " One has its polarity inverted, which thins the bass. Exchange its two wires and calibrate again.";
    }
    (text, is_uneven || placement.is_inverted)
}

fn reflection(report: &PairReport) -> Remark {
    let by_side =
        report.echoes.iter().zip(SIDES).filter_map(|(it, side)| Some((echoes::strongest(it)?, side)));
    match by_side.max_by(|one, other| one.0[1].total_cmp(&other.0[1])) {
        Some(([ms, db], side)) if db > REFLECTION_DB[0] => {
            let (path_m, is_strong) = (1e-3 * ms * SPEED_OF_SOUND_M_S, db > REFLECTION_DB[1]);
            let advice = if is_strong { " Damp that surface, or move away from it." } else { "" };
            let text = format!(
                "The strongest is the {side} speaker's, at {db:.0} dB after {ms:.1} ms: an extra path of \
                 {path_m:.2} m.{advice}"
            );
            (text, is_strong)
        }
        _ => (format!("None above {} dB in the first 20 ms.", REFLECTION_DB[0]), false),
    }
}

fn separation(expectation: Expectation) -> Remark {
    let Expectation { plain_db, typical_db, calibrated_db, still_db, early_db } = expectation;
    let text = format!(
        "Before: {plain_db:.0} dB in plain playback, and {typical_db:.0} dB with the typical head. \
         After: expect {calibrated_db:.0} dB for the direct sound, and {early_db:.0} dB over the first 20 ms. \
         That allows for sitting down again; with the head exactly as recorded, the direct sound has {still_db:.0} dB."
    );
    (text, false)
}
