//! The CLAP host as a `Format`.

use std::ffi::c_void;

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_host::events::event_types::ParamValueEvent;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;
use serde_json::Value;
use uncross::{Layout, Parameter};

use super::{Audio, Block, Change, Clap, Format, News, Size};
use crate::host::Player;
use crate::host::rules::Handlers;

impl Format for Clap {
    const NAME: &str = "clap";
    /// With each parameter's id and largest value.
    type Activated = (StoppedPluginAudioProcessor<Handlers>, Vec<(ClapId, f64)>);

    fn create(layout: Layout) -> Self {
        Self::new(layout)
    }

    fn activate(&mut self, rate_hz: f64, offline: bool) -> Self::Activated {
        let (render, plugin) = self.extension::<PluginRender>();
        render.set(&plugin, if offline { RenderMode::Offline } else { RenderMode::Realtime }).unwrap();
        (self.activate(rate_hz), self.params.iter().map(|facts| (facts.id, facts.most)).collect())
    }

    fn on_audio_thread(
        (processor, params): Self::Activated,
        work: impl FnOnce(&mut dyn FnMut(Audio, &[Change]) -> Block),
    ) -> Self::Activated {
        let mut player = Player::start(processor);
        let event = |&(frame, parameter, travel): &Change| {
            let (id, most) = params[parameter as usize];
            ParamValueEvent::new(frame as u32, id, Pckn::match_all(), travel * most)
        };
        work(&mut |input, changes| {
            let (events, channels): (Vec<_>, _) = (changes.iter().map(event).collect(), input.len());
            let output = player.call(input, channels, &InputEvents::from_buffer(&events));
            let gestures = player.sent.iter().filter_map(|event| match event.as_core_event()? {
                CoreEventSpace::ParamGestureBegin(_) => Some('('),
                CoreEventSpace::ParamGestureEnd(_) => Some(')'),
                _ => None,
            });
            let block = Block { output, gestures: gestures.collect() };
            player.sent.clear();
            block
        });
        (player.stop(), params)
    }

    fn deactivate(&mut self, (processor, _): Self::Activated) {
        self.deactivate(processor);
    }

    fn idle(&mut self) {
        super::vst3::serve_system();
        self.idle();
    }

    fn news(&mut self) -> News {
        let modified = self.record(|record| std::mem::take(&mut record.dirty));
        News { restart: self.restart_requested(), modified, gestures: String::new() }
    }

    fn parameters(&self) -> &'static [Parameter] {
        &Parameter::ALL[..self.params.len()]
    }

    fn travel_of(&mut self, parameter: Parameter, value: f32) -> f64 {
        self.event(0, parameter, value).value() / self.params[parameter as usize].most
    }

    fn latency(&mut self) -> usize {
        self.latency()
    }

    fn save(&mut self) -> Value {
        self.save()
    }

    fn load(&mut self, state: &Value) {
        self.load(state);
    }

    fn open_editor(&mut self, parent: *mut c_void, scale: Option<f64>) -> Size {
        let api_type = GuiApiType::default_for_current_platform().unwrap();
        let (gui, plugin) = self.extension::<PluginGui>();
        gui.create(&plugin, GuiConfiguration { api_type, is_floating: false }).unwrap();
        scale.inspect(|&scale| gui.set_scale(&plugin, scale).unwrap());
        let GuiSize { width, height } = gui.get_size(&plugin).unwrap();
        self.record(|record| record.frame = [width, height]);
        let plugin = self.instance.plugin_handle();
        // SAFETY: the caller keeps the parent until it has closed the editor.
        unsafe { gui.set_parent(&plugin, Window::from_generic_ptr(api_type, parent)) }.unwrap();
        gui.show(&plugin).unwrap();
        [width, height]
    }

    fn frame(&mut self) -> Size {
        self.record(|record| record.frame)
    }

    fn rescale(&mut self, scale: f64) {
        let (gui, plugin) = self.extension::<PluginGui>();
        gui.set_scale(&plugin, scale).unwrap();
    }

    fn resize(&mut self, [width, height]: Size) {
        let (gui, plugin) = self.extension::<PluginGui>();
        let size = gui.adjust_size(&plugin, GuiSize { width, height }).unwrap();
        gui.set_size(&plugin, size).unwrap();
        self.record(|record| record.frame = [size.width, size.height]);
    }

    fn close_editor(&mut self) {
        let (gui, plugin) = self.extension::<PluginGui>();
        gui.destroy(&plugin);
    }
}
