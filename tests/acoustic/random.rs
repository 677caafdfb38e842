//! Random scenes for the properties.

use std::sync::{Arc, LazyLock, Mutex};

use uncross::{Head, Layout, Mode, Parameter, PreparedHead, Settings, Speaker, SpeakerList};

const NAMED_LAYOUTS: [Layout; 8] = {
    use Layout::*;
    [Mono, Stereo, Quad, Surround50, Surround51, Surround71, Ring, Surround714]
};

#[rustfmt::skip]
pub const SPEAKERS: [Speaker; 28] = {
    use Speaker::*;
    [
        Left, Right, Center, Lfe, BackLeft, BackRight, InnerLeft, InnerRight, BackCenter, SurroundLeft,
        SurroundRight, SideLeft, SideRight, WideLeft, WideRight, TopCenter, TopFrontLeft, TopFrontRight,
        TopFrontCenter, TopSideLeft, TopSideRight, TopBackLeft, TopBackRight, TopBackCenter, BottomLeft,
        BottomRight, BottomCenter, SecondLfe,
    ]
};

/// One that has a name, or any choice of up to `most` speakers.
pub fn random_layout(random: &mut fastrand::Rng, most: usize) -> Layout {
    if random.bool() {
        return NAMED_LAYOUTS[random.usize(..NAMED_LAYOUTS.len())];
    }
    let count = random.usize(1..=most);
    Layout::from_speakers(&random.choose_multiple(SPEAKERS, count)).unwrap()
}

/// The built-in head, or an imported one that was measured on the horizon alone.
pub fn random_head(random: &mut fastrand::Rng, rate_hz: f64) -> Arc<PreparedHead> {
    static IMPORTED: LazyLock<Arc<Head>> = LazyLock::new(|| {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/heads/fixtures/toy.sofa");
        Arc::new(Head::from_sofa(path.as_ref()).unwrap())
    });
    static KEPT: Mutex<Vec<Arc<PreparedHead>>> = Mutex::new(Vec::new());
    let head = if random.bool() { Head::built_in() } else { IMPORTED.clone() };
    let head = PreparedHead::new(head, rate_hz).unwrap();
    KEPT.lock().unwrap().push(head.clone());
    head
}

/// Each number is its default, an end of its range, or anywhere between.
pub fn random_settings(random: &mut fastrand::Rng, layout: Layout) -> Settings {
    let mut settings = Settings::default();
    for &parameter in Parameter::ALL {
        let [least, most] = [f32::MIN, f32::MAX].map(|extreme| {
            let mut settings = Settings::default();
            settings.set(parameter, extreme);
            settings.sanitised().get(parameter)
        });
        match random.usize(..8) {
            0 => settings.set(parameter, least),
            1 => settings.set(parameter, most),
            2..=5 => settings.set(parameter, least + random.f32() * (most - least)),
            _ => {}
        }
    }
    settings.mode = Mode::ALL[random.usize(..Mode::ALL.len())];
    let azimuths: Vec<f32> =
        (0..random.usize(..=layout.channels().min(12))).map(|_| random.i16(-12..12) as f32 * 15.0).collect();
    settings.speakers = SpeakerList::new(&azimuths).ok();
    settings
}

/// The live filters of a head take a second to make, so only a few rates get them.
pub fn rate_hz(random: &mut fastrand::Rng, needs_live_head: bool) -> f64 {
    let common = [8000.0, 48_000.0, 96_000.0, 384_000.0, 11_025.0, 22_050.0, 32_000.0, 44_100.0, 176_400.0];
    match random.usize(..3) {
        _ if needs_live_head => common[random.usize(..3)],
        0 => 8000.0 * 48f64.powf(random.f64()),
        _ => common[random.usize(..common.len())],
    }
}
