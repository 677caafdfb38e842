//! The CLAP plugin through its real entry point: what the wrapper adds, and how long the main thread waits.

use std::ffi::CString;
use std::io::{Read, Write};

use anyhow::{Context, Result};
use base64::Engine as _;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::prelude::*;
use serde_json::{Value, json};
use uncross::{EngineKind, Head, Layout, Mode, Parameter, Settings};

use super::player::{CALLS_PER_SECOND, Case, Load, Player, SWING_CALLS, moved_deg};
use super::{RATE_HZ, clock, noise};

const ROUNDS: usize = 5;
const CHANNELS: usize = 6;
const FRAMES: usize = RATE_HZ / CALLS_PER_SECOND;

pub fn run() -> Result<()> {
    main_thread()?;
    println!("\n| layout, mode, engine | plugin against engine: at rest | moving |\n|---|--:|--:|");
    for case in
        Case::every_mode("5.1", Layout::Surround51).iter().filter(|it| it.settings.mode == Mode::Cancel)
    {
        let mut cells = Vec::new();
        for load in [Load::AtRest, Load::Moving] {
            let (mut player, mut best) = (Player::new(case, RATE_HZ)?, [f64::INFINITY; 2]);
            for _ in 0..2 * ROUNDS {
                best[0] = best[0].min(Plugin::new()?.swing_s(&case.settings, load)?);
                best[1] = best[1].min(clock::busy_s(|| (0..SWING_CALLS).for_each(|_| player.call(load))));
            }
            cells.push(format!("{:.2}", best[0] / best[1]));
        }
        println!("| {} | {} |", case.name(), cells.join(" | "));
    }
    Ok(())
}

fn main_thread() -> Result<()> {
    println!("| live engine, 5.1 | activation | loading state | removal |\n|---|--:|--:|--:|");
    let row = |name: &str, mode: Mode, rate_hz: usize, head: Option<&str>, rounds: usize| -> Result<()> {
        let mut settings = Settings::default();
        (settings.engine, settings.mode) = (EngineKind::Live, mode);
        let mut least_s = [f64::INFINITY; 3];
        for _ in 0..rounds {
            let times_s = main_thread_s(&settings, rate_hz, head)?;
            least_s = [0, 1, 2].map(|index| least_s[index].min(times_s[index]));
        }
        println!("| {name} | {} |", least_s.map(|seconds| format!("{:.1} ms", 1e3 * seconds)).join(" | "));
        Ok(())
    };
    row("cancel, the first instance of a process", Mode::Cancel, RATE_HZ, None, 1)?;
    row("cancel", Mode::Cancel, RATE_HZ, None, ROUNDS)?;
    for rate_hz in [44_100, 48_000, 192_000, 32_000, 384_000] {
        row(&format!("virtual, {} kHz", rate_hz as f64 / 1000.0), Mode::Virtual, rate_hz, None, ROUNDS)?;
    }
    let head = imported_head()?;
    row("cancel, an imported head", Mode::Cancel, RATE_HZ, Some(&head), ROUNDS)?;
    row("virtual, an imported head", Mode::Virtual, RATE_HZ, Some(&head), 1)
}

/// Activation with these settings; loading them into an instance that plays; removal just after activation.
/// No instance outlives its measurement, so none gains from another's work.
fn main_thread_s(settings: &Settings, rate_hz: usize, head: Option<&str>) -> Result<[f64; 3]> {
    let mut plugin = Plugin::new()?;
    let state = plugin.state_with(settings, head)?;
    plugin.load(&state)?;
    let (activation_s, processor) = clock::waited(|| plugin.activate(rate_hz));
    let processor = processor?;
    let (removal_s, ()) = clock::waited(move || plugin.0.deactivate(processor));

    let mut plugin = Plugin::new()?;
    let processor = plugin.activate(rate_hz)?;
    let (loading_s, loaded) = clock::waited(|| plugin.load(&state));
    plugin.0.deactivate(processor);
    loaded.map(|()| [activation_s, loading_s, removal_s])
}

/// The state's field for the built-in head under another name, which makes it a head like any other.
fn imported_head() -> Result<String> {
    let (bytes, mut body) = (Head::built_in().to_bytes(), Vec::new());
    let (header, packed) = bytes.split_at(6);
    flate2::read::ZlibDecoder::new(packed).read_to_end(&mut body)?;
    body[1] = b'_';
    let mut encoder = flate2::write::ZlibEncoder::new(header.to_vec(), flate2::Compression::default());
    encoder.write_all(&body)?;
    let data = base64::engine::general_purpose::STANDARD.encode(encoder.finish()?);
    Ok(json!({"name": "imported", "data": data}).to_string())
}

struct Plugin(PluginInstance<()>);

impl Plugin {
    fn new() -> Result<Self> {
        let entry = std::ptr::from_ref(&uncross::internals::wrappers::clap_entry);
        // SAFETY: both crates' types for the entry are the C struct of the CLAP standard, and it is static.
        let entry = unsafe { PluginEntry::load_from_raw(&*entry.cast(), c"Uncross.clap") }?;
        let mut classes = entry.get_plugin_factory().context("no factory")?.plugin_descriptors();
        let class = classes.find(|class| class.name() == Some(c"Uncross 5.1")).context("no 5.1 class")?;
        let info = HostInfo::new("Uncross benchmark", "Uncross", "", "1")?;
        Ok(Self(PluginInstance::new(|_| (), |_| (), &entry, class.id().context("no id")?, &info)?))
    }

    fn activate(&mut self, rate_hz: usize) -> Result<StoppedPluginAudioProcessor<()>> {
        let config = PluginAudioConfiguration {
            sample_rate: rate_hz as f64,
            min_frames_count: 1,
            max_frames_count: 1024,
        };
        Ok(self.0.activate(|_, _| (), config)?)
    }

    /// The state with another mode, engine and head. In CLAP the JSON follows its length.
    fn state_with(&mut self, settings: &Settings, head: Option<&str>) -> Result<Vec<u8>> {
        let (plugin, mut bytes) = (self.0.plugin_handle(), Vec::new());
        plugin.get_extension::<PluginState>().context("no state")?.save(&plugin, &mut bytes)?;
        let mut state: Value = serde_json::from_slice(&bytes[8..])?;
        state["params"]["mode"]["string"] = settings.mode.id().into();
        state["params"]["engine"]["string"] = settings.engine.id().into();
        if let Some(head) = head {
            state["fields"]["head"] = head.into();
        }
        let json = state.to_string();
        Ok([&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat())
    }

    fn load(&mut self, mut state: &[u8]) -> Result<()> {
        let plugin = self.0.plugin_handle();
        Ok(plugin.get_extension::<PluginState>().context("no state")?.load(&plugin, &mut state)?)
    }

    fn event(&mut self, parameter: Parameter, value: f32) -> Result<ParamValueEvent> {
        let (plugin, mut buffer) = (self.0.plugin_handle(), ParamInfoBuffer::new());
        let params = plugin.get_extension::<PluginParams>().context("no parameters")?;
        let id = params.get_info(&plugin, parameter as u32, &mut buffer).context("no such parameter")?.id;
        let value =
            params.text_to_value(&plugin, id, &CString::new(value.to_string())?).context("no value")?;
        Ok(ParamValueEvent::new(0, id, Pckn::match_all(), value))
    }

    /// The processor time of `SWING_CALLS` calls.
    fn swing_s(mut self, settings: &Settings, load: Load) -> Result<f64> {
        let state = self.state_with(settings, None)?;
        self.load(&state)?;
        let mut events = vec![Vec::new(); SWING_CALLS];
        for (call, events) in events.iter_mut().enumerate().filter(|_| load == Load::Moving) {
            let (angle_deg, azimuth_deg) = moved_deg(call);
            events.push(self.event(Parameter::SpeakerAngle, angle_deg)?);
            events.push(self.event(Parameter::SourceAzimuth, azimuth_deg)?);
        }
        let mut processor = self.activate(RATE_HZ)?.start_processing().ok().context("it did not start")?;
        let (mut input, mut output) = (noise(CHANNELS * FRAMES, 0), vec![0.0; CHANNELS * FRAMES]);
        let [mut input_ports, mut output_ports] = [(); 2].map(|()| AudioPorts::with_capacity(CHANNELS, 1));
        let channels =
            AudioPortBufferType::f32_input_only(input.chunks_mut(FRAMES).map(InputChannel::variable));
        let inputs = input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels }]);
        let channels = AudioPortBufferType::f32_output_only(output.chunks_mut(FRAMES));
        let mut outputs = output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        let mut played = Ok(());
        let seconds = clock::busy_s(|| {
            played = events.iter().try_for_each(|events| {
                let events = InputEvents::from_buffer(events);
                processor
                    .process(&inputs, &mut outputs, &events, &mut OutputEvents::void(), None, None)
                    .map(drop)
            });
        });
        self.0.deactivate(processor.stop_processing());
        Ok(played.map(|()| seconds)?)
    }
}
