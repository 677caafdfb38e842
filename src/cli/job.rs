//! One file through the engine, a block at a time.

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::automation::{self, Envelope};
use super::channels::{self, Choice, Labelling};
use super::output::{self, Container, Encoding, Format, Overload, Writer};
use super::settings::{Setup, tell_notices};
use super::{BARS, Result, in_file, input, note};
use crate::acoustics::{Layout, MAX_CHANNELS};
use crate::audio_file::{Info, Source};
use crate::engine::{Engine, PreparedHead};
use crate::settings::{EngineKind, Kind, Mode, Parameter, Settings, SpeakerList};

/// Long enough to make system calls cheap, and short enough to stay in the processor's cache. It is a
/// whole number of control periods, and no power of two, so that the channels use different cache sets.
const BLOCK_FRAMES: usize = 129 * Engine::CONTROL_PERIOD;

/// What is the same for every file of one command.
pub(super) struct Job<'a> {
    pub setup: Setup,
    pub envelopes: &'a [Envelope],
    pub layout: Option<&'a Choice>,
    pub bits: Option<Encoding>,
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
}

impl Job<'_> {
    /// More than one input are the mono parts of a mix.
    pub fn render(&self, inputs: &[PathBuf], output: &Path) -> Result<()> {
        let (input, container) = (&inputs[0], Container::of(output)?);
        let encoding = container.encoding(self.bits).map_err(|error| in_file(output, error))?;
        let (mut info, mut source) = input::open(inputs, output)?;
        let mut notes = std::mem::take(&mut info.notes);
        let mut plan =
            self.plan(&info, container, encoding, &mut notes).map_err(|error| in_file(input, error))?;
        let (mut writer, lost) = Writer::create(output, plan.format.clone(), &info.metadata)?;
        for text in notes.into_iter().chain(loss_note(lost)) {
            note(in_file(input, text));
        }
        let streamed =
            self.stream(&mut plan, input, source.as_mut(), &mut writer, &progress_bar(input, &info));
        match streamed.and_then(|()| writer.finish()) {
            Ok(None) => Ok(()),
            Ok(Some(overload)) => {
                let remedy = self.remedy(&overload);
                note(in_file(
                    output,
                    format_args!("{overload}, which float keeps but playback would clip; {remedy}"),
                ));
                Ok(())
            }
            Err(error) => output::unless_reader_left(Err(match error.downcast_ref::<Overload>() {
                Some(overload) => {
                    let float = if container == Container::Flac {
                        "write a .wav, in"
                    } else {
                        "leave out --bits to write"
                    };
                    let remedy = self.remedy(overload);
                    in_file(
                        output,
                        format_args!("the output would clip: {overload}; {remedy}, or {float} float"),
                    )
                }
                None => input::explain(error, input, output),
            })),
        }
    }

    fn plan(
        &self,
        info: &Info,
        container: Container,
        encoding: Encoding,
        notes: &mut Vec<String>,
    ) -> Result<Plan> {
        let order = channels::input_order(info, self.layout, notes)?;
        let (layout, settings) = (order.layout, self.settings_for(order.layout, notes)?);

        // If the mode is automated, the output has the channels of the widest.
        let corners = || automation::corners(self.envelopes, settings);
        let outputs = corners().map(|corner| layout.outputs(&corner)).max().unwrap_or_default();
        let keeps_channels = outputs == info.channels
            && corners().any(|it| it.mode == Mode::Cancel || it.mode == Mode::Array && it.speakers.is_none());

        corners().for_each(|corner| tell_notices(&self.setup.head, layout, &corner));
        let head = PreparedHead::new(self.setup.head.clone(), info.rate_hz.into())?;
        let has_sources = |corner: Settings| matches!(corner.mode, Mode::Virtual | Mode::Headphones);
        if settings.engine == EngineKind::Live && corners().any(has_sources) {
            head.prepare_live();
        }
        let first = automation::settings_at(self.envelopes, settings, 0.0);
        let engine =
            Engine::with_channels(layout, outputs.max(Engine::least_channels(layout)), head, &first)?;

        let (output_slots, labelling) = if keeps_channels {
            let (output, labelling) =
                Labelling::of_render(info, &order, self.layout.is_some(), container == Container::Flac);
            (output.slots, labelling)
        } else {
            ((0..outputs).collect(), Labelling::default())
        };
        let frames = info.frames.filter(|_| !self.keeps_tail);
        let format =
            Format { container, encoding, rate_hz: info.rate_hz, channels: outputs, frames, labelling };
        Ok(Plan { settings, engine, input_slots: order.slots, output_slots, format })
    }

    /// Deals with the two layouts that do not suit every mode.
    fn settings_for(&self, layout: Layout, notes: &mut Vec<String>) -> Result<Settings> {
        let mut settings = self.setup.settings;
        let uses =
            |mode| automation::corners(self.envelopes, self.setup.settings).any(|corner| corner.mode == mode);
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
                    "its first eight channels are the sources, as 7.1; channels 9 to 12 are left out. \
 If they are heights, give --layout 7.1.4"
                        .into(),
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
                filled = source.read(&mut in_file_order).map_err(input::Failure)?;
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
        if let Some(text) = source.finish().map_err(input::Failure)? {
            note(in_file(input, text));
        }
        Ok(())
    }

    fn process(&self, plan: &mut Plan, planes: &mut [&mut [f32]], position: u64) {
        if self.envelopes.is_empty() {
            return plan.engine.process(planes);
        }
        for start in (0..BLOCK_FRAMES).step_by(Engine::CONTROL_PERIOD) {
            let time_s = (position + start as u64) as f64 / f64::from(plan.format.rate_hz);
            plan.engine.set_settings(&automation::settings_at(self.envelopes, plan.settings, time_s));
            let mut period: [&mut [f32]; MAX_CHANNELS] = Default::default();
            let channels = planes.len();
            for (part, plane) in period.iter_mut().zip(planes.iter_mut()) {
                *part = &mut plane[start..][..Engine::CONTROL_PERIOD];
            }
            plan.engine.process(&mut period[..channels]);
        }
    }

    fn remedy(&self, overload: &Overload) -> String {
        // Tenths of a decibel, with a little room for the dither.
        let cut_db = ((overload.over_db + 0.005) * 10.0).ceil() / 10.0;
        let gain_db = ((self.setup.settings.output_gain - cut_db) * 10.0 + 0.01).floor() / 10.0;
        let is_in_range =
            matches!(Parameter::OutputGain.spec().kind, Kind::Number(range) if gain_db >= range.min);
        if !is_in_range || self.setup.settings.bypass {
            format!("lower the input by {cut_db:.1} dB")
        } else if self.envelopes.iter().any(|envelope| envelope.parameter == Parameter::OutputGain) {
            format!("lower the output-gain curve by {cut_db:.1} dB")
        } else {
            format!("--output-gain {gain_db:.1} would fit")
        }
    }
}

fn loss_note(mut lost: Vec<String>) -> Option<String> {
    const MOST_NAMED: usize = 12;
    lost.sort();
    lost.dedup();
    if lost.len() > MOST_NAMED {
        let more = lost.split_off(MOST_NAMED).len();
        lost.push(format!("and {more} more"));
    }
    (!lost.is_empty()).then(|| format!("not kept in the output: {}", lost.join(", ").escape_debug()))
}

fn progress_bar(input: &Path, info: &Info) -> ProgressBar {
    let frames = info.frames.or(info.estimated_frames);
    let bar = BARS.add(frames.map_or_else(ProgressBar::no_length, ProgressBar::new));
    let template =
        if frames.is_some() { "{msg:30!} {wide_bar} {percent:>3}% {eta:>3}" } else { "{msg} {spinner}" };
    bar.with_style(ProgressStyle::with_template(template).expect("both templates are valid"))
        .with_message(input.file_name().unwrap_or_default().to_string_lossy().into_owned())
        .with_finish(ProgressFinish::AndClear)
}
