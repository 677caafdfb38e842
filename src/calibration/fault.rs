//! Why a recording gives no calibration.

use crate::acoustics::Pair;
use crate::engine::EngineError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("cancelled")]
    Cancelled,
    #[error("the {what} has a sample rate of {rate_hz} Hz, but needs one from 8000 to 384000 Hz")]
    Rate { what: &'static str, rate_hz: u32 },
    #[error("the recording is mono; it needs the left ear on its first channel and the right on its second")]
    Mono,
    #[error("the recording is mono: both channels hold the same microphone. Record the two ears in stereo")]
    DualMono,
    #[error(
        "each sweep is on one channel alone: this is the signal that was played, not what microphones in the \
         ears heard"
    )]
    Loopback,
    #[error("the recording has sound on {0} channels; keep only the two ears, the left one first")]
    Channels(usize),
    #[error("the recording is silent; check that the microphones are plugged in, powered and chosen")]
    Silent,
    #[error("the {0} ear's channel is silent, or holds only noise; check its microphone")]
    SilentEar(&'static str),
    #[error("the recording is clipped; lower the recorder's gain and record again")]
    Clipped,
    #[error(
        "the recording is clipped or distorted, with overtones only {0:.0} dB under the sweep; \
         lower the recorder's gain or the volume"
    )]
    Distorted(f64),
    #[error(
        "the recording is too noisy: the responses are {found_db:.0} dB above the noise, and need \
         {needed_db:.0}. Play the sweep louder, or quieten the room"
    )]
    Noisy { found_db: f64, needed_db: f64 },
    #[error(
        "no sweep was found: the recording is too noisy, or of something else. If another program's sweep \
         was played, give its file too"
    )]
    NoSweep,
    #[error(
        "the recording is short of a sweep: it holds {found} whole, of {needed}. Start it before the first \
         sweep and stop it after the last, and check that every speaker plays"
    )]
    Short { found: usize, needed: &'static str },
    #[error("the recording holds {0} sweeps, but needs two: the left speaker's, then the right one's")]
    TooMany(usize),
    #[error("the recording is short of a sweep: the {side} {} speaker was not heard", name_of(*pair))]
    SilentSpeaker { pair: Pair, side: &'static str },
    #[error(
        "the last sweep does not repeat the first: the head moved, the recorder changed its gain, or the \
         recording stops short of the last sweep"
    )]
    NotRepeated,
    #[error(
        "the sweeps do not come at the times that they were played: playback or recording skipped, or ran \
         at the wrong sample rate"
    )]
    Timing,
    #[error(
        "the ears are swapped: the left {} speaker reaches the second channel first. Exchange the \
         microphones, or the speakers' cables if those are crossed",
        name_of(*.0)
    )]
    Swapped(Pair),
    #[error("both {} sweeps came from the same place: playback is mono, or the speakers are too close", name_of(*.0))]
    SamePlace(Pair),
    #[error(
        "one {} speaker is {later_ms:.1} ms later than the other, as from {:.1} m further away; sit between \
         them. If you did, playback or recording skipped",
        name_of(*pair), later_ms * 0.343
    )]
    OffCentre { pair: Pair, later_ms: f64 },
    #[error("one {} speaker is {louder_db:.0} dB louder than the other; put the balance right", name_of(*pair))]
    Unbalanced { pair: Pair, louder_db: f64 },
    #[error(
        "the responses are not those of a head between two speakers; check that the microphones are in the \
         ears, and that nothing processes the sweep"
    )]
    NoHead,
    #[error("the sweep's file {0}")]
    Sweep(&'static str),
    #[error(transparent)]
    Engine(#[from] EngineError),
}

pub(super) const SIDES: [&str; 2] = ["left", "right"];

pub(super) fn name_of(pair: Pair) -> &'static str {
    match pair {
        Pair::Surround => "surround",
        Pair::Back => "back",
        _ => "front",
    }
}

pub(super) fn check_rate(what: &'static str, rate_hz: u32) -> Result<(), Fault> {
    if (8000..=384_000).contains(&rate_hz) { Ok(()) } else { Err(Fault::Rate { what, rate_hz }) }
}
