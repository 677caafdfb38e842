//! An engine as a host calls it: 1.33 ms of noise at a time, with the settings given before each call.

use anyhow::Result;
use uncross::{Engine, EngineKind, Layout, Mode, Settings};

use super::{new_engine, noise};

pub const CALLS_PER_SECOND: usize = 750;

#[derive(Clone, Copy)]
pub struct Case {
    pub layout_name: &'static str,
    pub layout: Layout,
    pub settings: Settings,
}

impl Case {
    /// Every mode on each engine that has it, with precise cancel first.
    pub fn every_mode(layout_name: &'static str, layout: Layout) -> Vec<Self> {
        let all =
            EngineKind::ALL.iter().flat_map(|&engine| Mode::ALL.iter().map(move |&mode| (mode, engine)));
        let case = |(mode, engine)| {
            let mut settings = Settings::default();
            (settings.mode, settings.engine) = (mode, engine);
            Self { layout_name, layout, settings }
        };
        all.filter(|&both| both != (Mode::Array, EngineKind::Live)).map(case).collect()
    }

    /// 5.1 in every mode, and the largest array.
    pub fn usual() -> Result<Vec<Self>> {
        let mut settings = Settings::default();
        (settings.mode, settings.zone_yaw) = (Mode::Array, 15.0);
        settings.speakers = Some("0,30,60,90,120,150,180,210,240,270,300,330".parse()?);
        let ring = Self { layout_name: "7.1 on 12 speakers", layout: Layout::Ring, settings };
        Ok([Self::every_mode("5.1", Layout::Surround51), vec![ring]].concat())
    }

    pub fn name(&self) -> String {
        format!("{}, {}, {}", self.layout_name, self.settings.mode.id(), self.settings.engine.id())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Load {
    Silence,
    AtRest,
    Moving,
}

/// One swing of the moving settings, there and back.
pub const SWING_CALLS: usize = 1885;

/// The speaker angle and the sources' azimuth at a call, while they move.
pub fn moved_deg(call: usize) -> (f32, f32) {
    let turn = (std::f32::consts::TAU * call as f32 / SWING_CALLS as f32).sin();
    (27.5 + 17.5 * turn, 180.0 * turn)
}

pub struct Player {
    pub engine: Engine,
    pub settings: Settings,
    input: Vec<f32>,
    audio: Vec<f32>,
    calls: usize,
}

impl Player {
    pub fn new(case: &Case, rate_hz: usize) -> Result<Self> {
        let engine = new_engine(case.layout, &case.settings, rate_hz)?;
        let input = noise(engine.channels() * rate_hz / CALLS_PER_SECOND, 0);
        Ok(Self { engine, settings: case.settings, audio: input.clone(), input, calls: 0 })
    }

    pub fn call(&mut self, load: Load) {
        match load {
            Load::Silence => self.audio.fill(0.0),
            Load::AtRest | Load::Moving => self.audio.copy_from_slice(&self.input),
        }
        if load == Load::Moving {
            (self.settings.speaker_angle, self.settings.source_azimuth) = moved_deg(self.calls);
            self.engine.set_settings(&self.settings);
        }
        let (count, mut channels) = (self.engine.channels(), <[&mut [f32]; 12]>::default());
        let frames = self.audio.len() / count;
        channels.iter_mut().zip(self.audio.chunks_mut(frames)).for_each(|(slot, samples)| *slot = samples);
        self.engine.process(&mut channels[..count]);
        self.calls += 1;
    }
}
