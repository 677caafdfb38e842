//! What a pose does to the sound.

use uncross::internals::tracking::Link;
use uncross::{EngineKind, Layout, Mode, Parameter as P, Settings};

use crate::rig::*;
use crate::signals::*;

fn every_chain() -> impl Iterator<Item = Settings> {
    let kinds = EngineKind::ALL.iter().flat_map(|&engine| Mode::ALL.iter().map(move |&mode| (engine, mode)));
    kinds.map(|(engine, mode)| {
        settings(&[(P::Engine, engine as usize as f32), (P::Mode, mode as usize as f32)])
    })
}

fn with(mut settings: Settings, changes: &[(P, f32)]) -> Settings {
    changes.iter().for_each(|&(parameter, value)| settings.set(parameter, value));
    settings
}

#[test]
fn a_still_pose_is_added_to_the_seat_in_every_mode_and_engine() {
    for base in every_chain() {
        let seat = with(base, &[(P::ListenerX, 2.0), (P::ListenerYaw, -3.0), (P::TrackingScale, 40.0)]);
        let fixed = with(base, &[(P::ListenerX, 7.0), (P::ListenerY, -8.0), (P::ListenerYaw, -15.5)]);
        Rig::new(Layout::Surround51, &seat)
            .assert_plays_as(&opentrack([-12.5, 9.0, 20.0, 12.5, 0.0, 0.0]), fixed);
    }
}

#[test]
fn a_head_that_comes_to_rest_during_playback_ends_on_the_samples_of_the_fixed_setting() {
    let (mut rig, input) = (Rig::stereo(), noise(Layout::Stereo, 80_000));
    let output = rig.play(&input, |time_s| Some(to_the_right((20.0 * time_s).min(6.0))));
    let fixed = untracked(Layout::Stereo, settings(&[(P::ListenerX, 6.0)]), 80_000);
    assert_same(&from_frame(&output, 64_000), &from_frame(&fixed, 64_000));
}

#[test]
fn headphones_follow_the_head_over_the_whole_sphere() {
    // A source, how the head turns, and the source's azimuth and elevation as the head then sees it.
    let cases = [
        (0.0, [120.0, 0.0, 0.0], [-120.0, 0.0]),
        (40.0, [-170.0, 0.0, 0.0], [-150.0, 0.0]),
        (0.0, [0.0, -60.0, 0.0], [0.0, 60.0]),
        (0.0, [180.0, 70.0, 0.0], [180.0, 70.0]),
        (-90.0, [0.0, 0.0, 50.0], [-90.0, 50.0]),
        (90.0, [90.0, 30.0, 180.0], [0.0, 30.0]),
    ];
    for base in every_chain().filter(|settings| settings.mode == Mode::Headphones) {
        let base = with(base, &[(P::SourceAngle, 0.0)]);
        for (source_deg, turns_deg, [azimuth_deg, elevation_deg]) in cases {
            let mut rig = Rig::new(Layout::Stereo, &with(base, &[(P::SourceAzimuth, source_deg)]));
            let seen = with(base, &[(P::SourceAzimuth, azimuth_deg), (P::SourceElevation, elevation_deg)]);
            let (heard, expected) =
                (rig.heard(&osc::<f32>("/ypr", turns_deg)), untracked(Layout::Stereo, seen, 3000));
            for (heard, expected) in heard.iter().zip(&expected) {
                assert!(largest_difference(heard, expected) < 1e-4, "{turns_deg:?}, {:?}", base.engine);
            }
        }
    }
}

#[test]
fn out_of_reach_the_speakers_play_plainly_and_within_it_they_cancel_again() {
    let far = [to_the_right(80.0), osc("/ypr", [170, 0, 0]), osc("/ypr", [0, 0, 90])];
    for base in every_chain().filter(|settings| matches!(settings.mode, Mode::Cancel | Mode::Virtual)) {
        for packet in &far {
            let mut rig = Rig::new(Layout::Surround51, &base);
            rig.assert_plays_as(packet, with(base, &[(P::FrontAmount, 0.0), (P::SurroundAmount, 0.0)]));
            let half_way = [(P::ListenerX, 50.0), (P::FrontAmount, 50.0), (P::SurroundAmount, 50.0)];
            rig.assert_plays_as(&to_the_right(55.0), with(base, &half_way));
            rig.assert_plays_as(&to_the_right(50.0), with(base, &[(P::ListenerX, 50.0)]));
        }
    }
}

#[test]
fn out_of_reach_an_array_only_pans() {
    let array = settings(&[(P::Mode, Mode::Array as usize as f32), (P::SourceAngle, 15.0)]);
    let mut impulse = vec![vec![0.0; 2048]; 2];
    impulse[0][0] = 1.0;
    let energy_off_the_peak = |cm: f64| {
        let mut rig = Rig::new(Layout::Stereo, &array);
        let output = rig.play(&impulse, |_| Some(to_the_right(cm)));
        let peak = rig.processor.latency_samples() as usize;
        let energy = |samples: &Vec<f32>| samples.iter().map(|x| x * x).sum::<f32>() - samples[peak].powi(2);
        output.iter().map(energy).sum::<f32>()
    };
    assert!(energy_off_the_peak(0.0) > 1e-2);
    assert!(energy_off_the_peak(80.0) < 1e-5);
}

#[test]
fn after_a_second_without_packets_the_sound_is_that_of_the_seat() {
    let (mut rig, input) = (Rig::stereo(), noise(Layout::Stereo, 48_000));
    let last_packet = std::time::Instant::now();
    rig.play(&noise(Layout::Stereo, 1024), |_| Some(to_the_right(10.0)));
    wait_until(|| rig.link() == Link::Waiting);
    assert!(last_packet.elapsed().as_secs_f64() >= 1.0);
    let (output, seat) = (rig.play(&input, |_| None), untracked(Layout::Stereo, Settings::default(), 48_000));
    assert!(largest_difference(&output[0][9000..12_000], &seat[0][9000..12_000]) > 0.01, "it leapt");
    assert_same(&from_frame(&output, 36_000), &from_frame(&seat, 36_000));
}

#[test]
fn a_host_that_is_offline_gets_the_seat() {
    let mut rig = Rig::stereo();
    for (is_offline, x_cm) in [(false, 10.0), (true, 0.0), (false, 10.0)] {
        rig.instance().set_offline(is_offline);
        rig.assert_plays_as(&to_the_right(10.0), settings(&[(P::ListenerX, x_cm)]));
    }
}
