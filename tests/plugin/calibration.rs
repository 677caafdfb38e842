//! Calibrating in the plugin, as its editor does it.

use nice_plug::prelude::Params;
use uncross::internals::plugin::Processor;
use uncross::{Layout, Mode, Parameter as P};

use crate::host::Audio;
use crate::signals::*;

const SECOND: usize = RATE_HZ as usize;

fn running(layout: Layout, changes: &[(P, f32)]) -> Processor {
    let mut processor = Processor::new(layout);
    for &(parameter, value) in changes {
        let param = processor.instance().param_map()[parameter as usize].1;
        // SAFETY: the instance is alive, and no audio is processed meanwhile.
        unsafe { param._internal_set_normalized_value(param.preview_normalized(value)) };
    }
    processor.activate(RATE_HZ);
    processor
}

fn play(processor: &mut Processor, mut audio: Audio) -> Audio {
    for start in (0..audio[0].len()).step_by(480) {
        let mut block: Vec<_> = audio.iter_mut().map(|channel| &mut channel[start..start + 480]).collect();
        nice_assert_no_alloc::assert_no_alloc(|| processor.process(&mut block));
    }
    audio
}

#[test]
fn the_sweep_reaches_each_speaker_unprocessed_and_the_music_returns() {
    let headphones = Mode::Headphones as usize as f32;
    // In film order, L C R Ls Rs LFE.
    for (mode, speakers) in [(0.0, &[0, 2, 3, 4, 0][..]), (headphones, &[0, 2, 0])] {
        let mut processor =
            running(Layout::Surround51, &[(P::Mode, mode), (P::ChannelOrder, 2.0), (P::OutputGain, -20.0)]);
        processor.instance().play_sweep();
        play(&mut processor, noise(Layout::Surround51, SECOND / 2));
        for (turn, &speaker) in speakers.iter().enumerate() {
            let [played_s, total_s] = processor.instance().sweep_progress_s().unwrap();
            assert!(
                (played_s - 4.0 * turn as f32 - 0.47).abs() < 0.02
                    && total_s == 4.0 * speakers.len() as f32 + 1.0
            );
            let output = play(&mut processor, noise(Layout::Surround51, 4 * SECOND));
            for (channel, samples) in output.iter().enumerate() {
                let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
                assert!(
                    if channel == speaker { (peak - 0.125).abs() < 1e-4 } else { peak == 0.0 },
                    "{channel}: {peak}"
                );
            }
        }
        let output = play(&mut processor, noise(Layout::Surround51, SECOND));
        assert!(processor.instance().sweep_progress_s().is_none() && output[0][SECOND - 1] != 0.0);
    }
}

#[test]
fn a_sweep_stops_without_a_click_and_never_reaches_a_bounce() {
    let mut processor = running(Layout::Stereo, &[]);
    let silence = |frames: usize| vec![vec![0.0; frames]; 2];
    processor.instance().play_sweep();
    let mut left = play(&mut processor, silence(3 * SECOND / 2)).swap_remove(0);
    processor.instance().stop_sweep();
    left.extend(&play(&mut processor, silence(4800))[0]);
    // At 140 Hz the tone itself moves by 0.0023 a sample.
    assert!(
        (0.002..0.003).contains(&largest_difference(&left, &left[1..]))
            && left[left.len() - 3000..] == [0.0; 3000]
    );

    processor.instance().play_sweep();
    play(&mut processor, silence(3 * SECOND / 2));
    processor.activate(RATE_HZ);
    assert!(play(&mut processor, silence(2 * SECOND)) == silence(2 * SECOND));
    processor.instance().play_sweep();
    processor.instance().set_offline(true);
    assert!(play(&mut processor, silence(2 * SECOND)) == silence(2 * SECOND));
}
