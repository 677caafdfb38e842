//! One file through the engine, a block at a time.

use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::automation::{self, Curve};
use super::channels::{Choice, Order};
use super::input::{self, Info, Source};
use super::settings::Setup;
use super::wav::{Clipping, Encoding, Format, Metadata, Writer};
use super::{BARS, Error, Result, in_file, note};
use crate::acoustics::{Layout, MAX_CHANNELS};
use crate::engine::{Engine, PreparedHead};
use crate::settings::{EngineKind, Kind, Mode, Parameter, Settings, SpeakerList};

/// Long enough to make system calls cheap, and short enough to stay in the processor's cache. It is a
/// whole number of control periods, and no power of two, so that the channels use different cache sets.
const BLOCK_FRAMES: usize = 129 * Engine::CONTROL_PERIOD;

/// What is the same for every file of one command.
pub(super) struct Job<'a> {
    pub setup: Setup,
    pub curves: &'a [Curve],
    pub layout: Option<&'a Choice>,
    pub encoding: Encoding,
    pub keeps_tail: bool,
}

/// How one file goes in and comes out.
struct Plan {
    settings: Settings,
    engine: Engine,
    /// The engine's channel for each channel of the input, and of the output.
    input_slots: Vec<usize>,
    output_slots: Vec<usize>,
    format: Format,
    metadata: Metadata,
}

impl Job<'_> {
    pub fn render(&self, input: &Path, output: &Path) -> Result<()> {
        let (mut info, mut source) = input::open(input).map_err(|error| in_file(input, error))?;
        let mut notes = std::mem::take(&mut info.notes);
        let mut plan = self.plan(&info, &mut notes).map_err(|error| in_file(input, error))?;
        for text in notes {
            note(in_file(input, text));
        }
        let mut writer = Writer::create(output, plan.format, Some(plan.metadata.clone()))?;
        self.stream(&mut plan, input, source.as_mut(), &mut writer, &progress_bar(input, &info))?;
        writer.finish().map_err(|error| match error.downcast_ref::<Clipping>() {
            Some(clipping) => in_file(output, self.explain(clipping)),
            None => error,
        })
    }

    fn plan(&self, info: &Info, notes: &mut Vec<String>) -> Result<Plan> {
        let order = match self.layout {
            Some(choice) => choice.order(info.channels)?,
            None => Order::of_file(info, notes)?,
        };
        let (layout, settings) = (order.layout, self.settings_for(order.layout, notes)?);

        // If the mode is automated, the output has the channels of the widest.
        let corners = || automation::corners(self.curves, settings);
        let outputs = corners().map(|corner| layout.outputs(&corner)).max().unwrap_or_default();
        let keeps_channels = outputs == info.channels
            && corners().any(|it| it.mode == Mode::Cancel || it.mode == Mode::Array && it.speakers.is_none());

        let head = PreparedHead::new(self.setup.head.clone(), info.rate_hz.into())?;
        let has_sources = |corner: Settings| matches!(corner.mode, Mode::Virtual | Mode::Headphones);
        if settings.engine == EngineKind::Live && corners().any(has_sources) {
            head.prepare_live();
        }
        let first = automation::settings_at(self.curves, settings, 0.0);
        let engine =
            Engine::with_channels(layout, outputs.max(Engine::least_channels(layout)), head, &first)?;

        let mask = if keeps_channels { order.mask(info.mask) } else { 0 };
        let format = Format { rate_hz: info.rate_hz, channels: outputs, mask, encoding: self.encoding };
        let ixml = info.metadata.ixml.clone().filter(|_| keeps_channels);
        let metadata = Metadata { bext: info.metadata.bext.clone(), ixml };
        let output_slots = if keeps_channels { order.slots.clone() } else { (0..outputs).collect() };
        Ok(Plan { settings, engine, input_slots: order.slots, output_slots, format, metadata })
    }

    /// Deals with the two layouts that do not suit every mode.
    fn settings_for(&self, layout: Layout, notes: &mut Vec<String>) -> Result<Settings> {
        let mut settings = self.setup.settings;
        let uses =
            |mode| automation::corners(self.curves, self.setup.settings).any(|corner| corner.mode == mode);
        match layout {
            Layout::Mono if uses(Mode::Array) && settings.speakers.is_none() => {
                settings.speakers =
                    Some(SpeakerList::new(&[settings.speaker_angle, -settings.speaker_angle])?);
                notes.push("it is mono and --speakers is not given, so the array is the front pair".into());
            }
            Layout::Mono if uses(Mode::Cancel) => {
                notes.push(
                    "it is mono, so cancel mode has no pair to work on and passes it; \
                     --mode virtual, headphones or array takes it as one source"
                        .into(),
                );
            }
            Layout::Ring if [Mode::Virtual, Mode::Headphones, Mode::Array].into_iter().any(uses) => {
                notes.push(
                    "its first eight channels are the sources, as 7.1; channels 9 to 12 are left out".into(),
                );
            }
            Layout::Ring => {
                notes.push(
                    "its first eight channels are cancelled as 7.1; channels 9 to 12 pass through".into(),
                );
            }
            _ => {}
        }
        Ok(settings)
    }

    fn stream(
        &self,
        plan: &mut Plan,
        input: &Path,
        source: &mut dyn Source,
        writer: &mut Writer,
        bar: &ProgressBar,
    ) -> Result<()> {
        let mut samples = vec![0.0; plan.engine.channels() * BLOCK_FRAMES];
        let latency = plan.engine.latency_samples() as u64;
        // Both count frames at the engine. The end is known once the input runs out.
        let (mut position, mut end) = (0, None);
        while end.is_none_or(|end| position < end) {
            let mut planes: Vec<&mut [f32]> = samples.chunks_mut(BLOCK_FRAMES).collect();
            let mut filled = 0;
            if end.is_none() {
                let mut unused: Vec<&mut [f32]> = planes.iter_mut().map(|plane| &mut **plane).collect();
                let mut in_file_order: Vec<_> =
                    plan.input_slots.iter().map(|&slot| std::mem::take(&mut unused[slot])).collect();
                filled = source.read(&mut in_file_order).map_err(|error| in_file(input, error))?;
                bar.inc(filled as u64);
            }
            for (channel, plane) in planes.iter_mut().enumerate() {
                plane[if channel < plan.input_slots.len() { filled } else { 0 }..].fill(0.0);
            }

            self.process(plan, &mut planes, position);

            if end.is_none() && filled < BLOCK_FRAMES {
                let tail = if self.keeps_tail { plan.engine.tail_samples() } else { 0 };
                end = Some(position + latency + (filled + tail) as u64);
            }
            let in_block = |frame: u64| frame.saturating_sub(position).min(BLOCK_FRAMES as u64) as usize;
            let kept = in_block(latency)..in_block(end.unwrap_or(u64::MAX));
            writer.write(
                &plan.output_slots.iter().map(|&slot| &planes[slot][kept.clone()]).collect::<Vec<_>>(),
            )?;
            position += BLOCK_FRAMES as u64;
        }
        Ok(())
    }

    fn process(&self, plan: &mut Plan, planes: &mut [&mut [f32]], position: u64) {
        if self.curves.is_empty() {
            return plan.engine.process(planes);
        }
        for start in (0..BLOCK_FRAMES).step_by(Engine::CONTROL_PERIOD) {
            let time_s = (position + start as u64) as f64 / f64::from(plan.format.rate_hz);
            plan.engine.set_settings(&automation::settings_at(self.curves, plan.settings, time_s));
            let mut period: [&mut [f32]; MAX_CHANNELS] = Default::default();
            let channels = planes.len();
            for (part, plane) in period.iter_mut().zip(planes.iter_mut()) {
                *part = &mut plane[start..][..Engine::CONTROL_PERIOD];
            }
            plan.engine.process(&mut period[..channels]);
        }
    }

    fn explain(&self, clipping: &Clipping) -> Error {
        // Tenths of a decibel, with a little room for the dither.
        let cut_db = ((clipping.over_db + 0.005) * 10.0).ceil() / 10.0;
        let gain_db = ((self.setup.settings.output_gain - cut_db) * 10.0 + 0.01).floor() / 10.0;
        let is_in_range =
            matches!(Parameter::OutputGain.spec().kind, Kind::Number(range) if gain_db >= range.min);
        let remedy = if !is_in_range || self.setup.settings.bypass {
            format!("lower the input by {cut_db:.1} dB")
        } else if self.curves.iter().any(|curve| curve.parameter == Parameter::OutputGain) {
            format!("lower the output-gain curve by {cut_db:.1} dB")
        } else {
            format!("--output-gain {gain_db:.1} would fit")
        };
        format!("{clipping}; {remedy}, or leave out --bits to write float").into()
    }
}

fn progress_bar(input: &Path, info: &Info) -> ProgressBar {
    let bar = BARS.add(info.frames.map_or_else(ProgressBar::no_length, ProgressBar::new));
    let template =
        if info.frames.is_some() { "{msg:30!} {wide_bar} {percent:>3}% {eta:>3}" } else { "{msg} {spinner}" };
    bar.with_style(ProgressStyle::with_template(template).expect("both templates are valid"))
        .with_message(input.file_name().unwrap_or_default().to_string_lossy().into_owned())
        .with_finish(ProgressFinish::AndClear)
}
