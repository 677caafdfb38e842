//! A small CLAP host around the plugin's real entry point. It fails a test in which the plugin breaks a rule.

#[path = "host/library.rs"]
pub mod library;
#[path = "host/rules.rs"]
pub mod rules;

use std::ffi::CString;

use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use serde_json::Value;
use uncross::{Layout, Parameter, Settings};

use rules::{Handlers, MainThread, Phase, Record, Requests, as_audio_thread};

pub const CLASSES: [(&str, Layout); 5] = [
    ("Uncross", Layout::Stereo),
    ("Uncross 5.1", Layout::Surround51),
    ("Uncross 7.1", Layout::Surround71),
    ("Uncross Ring", Layout::Ring),
    ("Uncross 7.1.4", Layout::Surround714),
];

pub type Audio = Vec<Vec<f32>>;

pub fn entry() -> PluginEntry {
    let linked = std::ptr::from_ref(&uncross::internals::wrappers::clap_entry);
    // SAFETY: the library is a build of this plugin. Both crates' types for the entry are the C struct of
    // the CLAP standard, and it is static.
    let entry = unsafe {
        library::path().map_or_else(
            || PluginEntry::load_from_raw(&*linked.cast(), c"Uncross.clap"),
            |path| PluginEntry::load(path),
        )
    };
    entry.unwrap()
}

pub struct ParamFacts {
    pub id: ClapId,
    pub name: String,
    pub group: String,
    pub flags: ParamInfoFlags,
    pub most: f64,
}

/// The audio thread's half.
pub struct Player {
    pub processor: StartedPluginAudioProcessor<Handlers>,
    /// What the plugin has sent to the host.
    pub sent: EventBuffer,
}

impl Player {
    pub fn start(processor: StoppedPluginAudioProcessor<Handlers>) -> Self {
        let processor = as_audio_thread(|| processor.start_processing().unwrap());
        Self { processor, sent: EventBuffer::with_capacity(4096) }
    }

    pub fn stop(self) -> StoppedPluginAudioProcessor<Handlers> {
        as_audio_thread(|| self.processor.stop_processing())
    }

    /// One call of the plugin. Outputs start dirty, as in a real host.
    pub fn call(&mut self, mut input: Audio, outputs: usize, events: &InputEvents) -> Audio {
        let mut output = vec![vec![0.25; input[0].len()]; outputs];
        let mut ports = [AudioPorts::with_capacity(12, 1), AudioPorts::with_capacity(12, 1)];
        let [input_ports, output_ports] = &mut ports;
        let channels = AudioPortBufferType::f32_input_only(input.iter_mut().map(InputChannel::variable));
        let inputs = input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels }]);
        let channels = AudioPortBufferType::f32_output_only(output.iter_mut().map(Vec::as_mut_slice));
        let mut outputs = output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        let sent = &mut self.sent.as_output();
        as_audio_thread(|| self.processor.process(&inputs, &mut outputs, events, sent, None, None)).unwrap();
        output
    }
}

pub struct Host {
    pub player: Option<Player>,
    pub instance: PluginInstance<Handlers>,
    /// In the order of `Parameter::ALL`.
    pub params: Vec<ParamFacts>,
}

impl Host {
    pub fn new(layout: Layout) -> Self {
        let entry = entry();
        let class = CLASSES.iter().position(|&(_, other)| other == layout).unwrap();
        let id = entry.get_plugin_factory().unwrap().plugin_descriptors().nth(class).unwrap().id().unwrap();
        let info = HostInfo::new("Uncross tests", "Uncross", "", "1").unwrap();
        let instance =
            PluginInstance::new(|_| Requests::new(), |requests| MainThread(requests), &entry, id, &info)
                .unwrap();
        let mut host = Self { player: None, instance, params: Vec::new() };
        let (params, plugin) = host.extension::<PluginParams>();
        let text = |bytes: &[u8]| String::from_utf8(bytes.into()).unwrap();
        let facts = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&plugin, index, &mut buffer).unwrap();
            ParamFacts {
                id: info.id,
                name: text(info.name),
                group: text(info.module),
                flags: info.flags,
                most: info.max_value,
            }
        };
        host.params = (0..params.count(&plugin)).map(facts).collect();
        host
    }

    /// An instance that has these parameters before it starts.
    pub fn playing(layout: Layout, settings: &Settings, rate_hz: f64) -> Self {
        let mut host = Self::new(layout);
        let events: Vec<_> = Parameter::ALL.iter().map(|&id| host.event(0, id, settings.get(id))).collect();
        let (params, _) = host.extension::<PluginParams>();
        let mut plugin = host.instance.inactive_plugin_handle().unwrap();
        params.flush(&mut plugin, &InputEvents::from_buffer(&events), &mut OutputEvents::void());
        host.start(rate_hz);
        host
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(
        &mut self,
    ) -> (E, PluginMainThreadHandle<'_>) {
        let plugin = self.instance.plugin_handle();
        (plugin.get_extension().unwrap(), plugin)
    }

    /// Reads or changes what the host has noted.
    pub fn record<T>(&self, look: impl FnOnce(&mut Record) -> T) -> T {
        self.instance.access_shared_handler(|requests| look(&mut requests.record()))
    }

    pub fn activate(&mut self, rate_hz: f64) -> StoppedPluginAudioProcessor<Handlers> {
        self.idle();
        let config =
            PluginAudioConfiguration { sample_rate: rate_hz, min_frames_count: 1, max_frames_count: 1 << 16 };
        self.record(|record| (record.phase, record.restart) = (Phase::Activating, false));
        let processor = self.instance.activate(|_, _| (), config).unwrap();
        self.record(|record| record.phase = Phase::Active);
        processor
    }

    pub fn deactivate(&mut self, processor: StoppedPluginAudioProcessor<Handlers>) {
        self.record(|record| record.phase = Phase::Inactive);
        self.instance.deactivate(processor);
    }

    pub fn start(&mut self, rate_hz: f64) {
        self.stop();
        self.player = Some(Player::start(self.activate(rate_hz)));
    }

    pub fn stop(&mut self) {
        if let Some(player) = self.player.take() {
            self.deactivate(player.stop());
        }
    }

    pub fn player(&mut self) -> &mut Player {
        self.player.as_mut().unwrap()
    }

    /// The change of a parameter, with its value converted as if the user had typed it.
    pub fn event(&mut self, time: usize, parameter: Parameter, value: f32) -> ParamValueEvent {
        let ParamFacts { id, flags, .. } = self.params[parameter as usize];
        let stepped = flags.contains(ParamInfoFlags::IS_STEPPED);
        let value = if stepped { value.into() } else { self.typed(parameter, &value.to_string()).unwrap() };
        ParamValueEvent::new(time as u32, id, Pckn::match_all(), value)
    }

    pub fn typed(&mut self, parameter: Parameter, text: &str) -> Option<f64> {
        let id = self.params[parameter as usize].id;
        let (params, plugin) = self.extension::<PluginParams>();
        params.text_to_value(&plugin, id, &CString::new(text).unwrap())
    }

    /// The present value as the host displays it.
    pub fn shown(&mut self, parameter: Parameter) -> String {
        let id = self.params[parameter as usize].id;
        let (params, plugin) = self.extension::<PluginParams>();
        let value = params.get_value(&plugin, id).unwrap();
        String::from_utf8(params.value_to_text(&plugin, id, value, &mut [0; 64]).unwrap().into()).unwrap()
    }

    /// Plays `input` in blocks of the sizes that `block` gives, with changes at their exact samples.
    pub fn play(
        &mut self,
        input: &Audio,
        mut block: impl FnMut() -> usize,
        changes: &[(usize, Parameter, f32)],
    ) -> Audio {
        let mut output = vec![Vec::new(); input.len()];
        let mut start = 0;
        while start < input[0].len() {
            let frames = start..input[0].len().min(start + block());
            let due = changes.iter().filter(|(time, ..)| frames.contains(time));
            let events: Vec<_> = due.map(|&(time, id, value)| self.event(time - start, id, value)).collect();
            let slice = input.iter().map(|channel| channel[frames.clone()].to_vec()).collect();
            let result = self.player().call(slice, input.len(), &InputEvents::from_buffer(&events));
            output.iter_mut().zip(result).for_each(|(channel, block)| channel.extend(block));
            start = frames.end;
            self.idle();
        }
        output
    }

    /// Gives the plugin the main-thread time that it has asked for.
    pub fn idle(&mut self) {
        if self.record(|record| std::mem::take(&mut record.callback)) {
            self.instance.call_on_main_thread_callback();
        }
    }

    pub fn restart_requested(&mut self) -> bool {
        self.idle();
        self.record(|record| std::mem::take(&mut record.restart))
    }

    pub fn latency(&mut self) -> usize {
        let (latency, plugin) = self.extension::<PluginLatency>();
        latency.get(&plugin) as usize
    }

    pub fn save(&mut self) -> Value {
        let (state, plugin) = self.extension::<PluginState>();
        let mut bytes = Vec::new();
        state.save(&plugin, &mut bytes).unwrap();
        serde_json::from_slice(&bytes[8..]).unwrap()
    }

    pub fn load(&mut self, state: &Value) {
        assert!(self.load_bytes(&framed(state)));
    }

    pub fn load_bytes(&mut self, mut bytes: &[u8]) -> bool {
        let (state, plugin) = self.extension::<PluginState>();
        state.load(&plugin, &mut bytes).is_ok()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.stop();
        if !std::thread::panicking() {
            self.idle();
            assert_eq!(self.record(|record| record.broken_rule), None);
        }
    }
}

/// In CLAP the JSON follows its length.
pub fn framed(state: &Value) -> Vec<u8> {
    let json = state.to_string();
    [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat()
}
