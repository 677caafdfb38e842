//! Virtual sources on headphones and on two speakers.

use uncross::{EngineKind, HeadModel, Layout, Mode};

use crate::support::*;

fn two_channel_modes() -> impl Iterator<Item = uncross::Settings> {
    let engines = |mode| EngineKind::ALL.iter().map(move |&engine| settings!(mode: mode, engine: engine));
    [Mode::Virtual, Mode::Headphones].into_iter().flat_map(engines)
}

#[test]
fn bass_lfe_and_loudness_are_those_of_a_downmix_and_the_other_outputs_are_silent() {
    for settings in two_channel_modes() {
        let (filters, what) = (Filters::of(Layout::Surround51, &settings), (settings.mode, settings.engine));
        assert!(filters.taps.iter().all(|outputs| outputs[2..].iter().flatten().all(|&tap| tap == 0.0)));
        let downmix_power = [1.0, 1.0, 1.0, 1.0, 0.5, 0.5];
        for (input, downmix_power) in downmix_power.into_iter().enumerate() {
            let bass = filters.mean(20.0..=120.0, |hz| filters.at(hz).column(input).norm_squared());
            claim!(power_db(bass / downmix_power).abs(), <= 4.0, "{what:?}: bass of input {input}");
        }
        let pink = filters.mean(40.0..=16_000.0, |hz| filters.at(hz).norm_squared() / hz);
        claim!(power_db(pink / filters.mean(40.0..=16_000.0, |hz| 5.0 / hz)).abs(), <= 3.0, "{what:?}: pink noise");

        let quieter = Filters::of(Layout::Surround51, &settings!(lfe_gain: -20.0; ..settings));
        let change_db =
            power_db(quieter.at(60.0).column(3).norm_squared() / filters.at(60.0).column(3).norm_squared());
        claim!((change_db + 20.0).abs(), <= 0.01, "error of lfe_gain");
    }
}

#[test]
fn each_channel_of_71_is_a_source_in_its_own_direction() {
    for settings in two_channel_modes().filter(|settings| settings.mode == Mode::Headphones) {
        let all = Filters::of(Layout::Surround71, &settings);
        for (input, azimuth) in
            [(0, 30.0), (1, -30.0), (2, 0.0), (4, 150.0), (5, -150.0), (6, 110.0), (7, -110.0)]
        {
            let alone = Filters::of(Layout::Mono, &settings!(source_azimuth: azimuth; ..settings));
            claim!(largest_difference(&all.taps[input][..2], &alone.taps[0], 0), < 1e-4, "input {input}");
        }
    }
}

#[test]
fn a_source_on_the_left_is_earlier_and_louder_there_and_stays_put_when_the_head_turns() {
    for settings in two_channel_modes().filter(|settings| settings.mode == Mode::Headphones) {
        let filters =
            Filters::of(Layout::Mono, &settings!(source_azimuth: 60.0, listener_yaw: -30.0; ..settings));
        let ratio = |hz: f64| filters.at(hz)[(0, 0)] / filters.at(hz)[(1, 0)];
        claim!(filters.mean(2000.0..=8000.0, |hz| power_db(ratio(hz).norm_sqr())), > 10.0, "level difference");
        let lead_us = 1e6 * ratio(500.0).arg() / (std::f64::consts::TAU * 500.0);
        assert!((650.0..900.0).contains(&lead_us), "{lead_us} us");
    }
}

#[test]
fn a_source_at_a_real_speaker_is_a_wire_for_every_head_model() {
    let input = noise(2, 3000, 8);
    for &head_model in HeadModel::ALL {
        let output = render(Layout::Stereo, &settings!(mode: Mode::Virtual, head_model: head_model), &input);
        let output: Audio = output.iter().map(|channel| channel[768..].to_vec()).collect();
        claim!(largest_difference(&output, &input, 0), < 1e-4, "{head_model:?}");
    }
}

/// Headphones mode shows what the built-in head hears of a source, and so also of a real speaker.
#[test]
fn two_speakers_deliver_the_ear_signals_of_headphones() {
    let ears = Filters::of(Layout::Surround51, &settings!(mode: Mode::Headphones));
    let feeds =
        Filters::of(Layout::Surround51, &settings!(mode: Mode::Virtual, head_model: HeadModel::Measured));
    for input in [2, 4, 5] {
        let error_db = |hz: f64| {
            let (ears, feeds) = (ears.at(hz), feeds.at(hz));
            let heard = ears.view((0, 0), (2, 2)) * feeds.view((0, input), (2, 1));
            power_db(
                (heard - ears.view((0, input), (2, 1))).norm_squared() / ears.column(input).norm_squared(),
            )
        };
        claim!(feeds.mean(500.0..=6300.0, error_db), <= -20.0, "input {input}");
    }
}
