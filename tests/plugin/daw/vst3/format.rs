//! The VST3 host as a `Format`.

use std::ffi::c_void;
use std::ptr::null_mut;

use serde_json::Value;
use uncross::{Layout, Parameter};
use vst3::ComPtr;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::context::size_of;
use super::{Lends, Player, Vst3, through_stream};
use crate::daw::{Audio, Block, Change, Format, News, Size};

impl Format for Vst3 {
    const NAME: &str = "vst3";
    type Activated = Player;

    fn create(layout: Layout) -> Self {
        Self::new(layout, Lends::Always)
    }

    fn activate(&mut self, rate_hz: f64, offline: bool) -> Player {
        let mode = if offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime } as i32;
        let mut setup = ProcessSetup {
            processMode: mode,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            maxSamplesPerBlock: 1 << 16,
            sampleRate: rate_hz,
        };
        unsafe {
            assert_eq!(self.processor.setupProcessing(&mut setup), kResultOk);
            assert_eq!(self.component.setActive(1), kResultOk);
        }
        let ids = self.params.iter().map(|info| info.id).collect();
        Player { processor: self.processor.clone(), ids, record: self.context.record.clone(), mode }
    }

    fn on_audio_thread(
        player: Player,
        work: impl FnOnce(&mut dyn FnMut(Audio, &[Change]) -> Block),
    ) -> Player {
        player.set_processing(true);
        work(&mut |input, changes| Block { output: player.block(input, changes), gestures: String::new() });
        player.set_processing(false);
        player
    }

    fn deactivate(&mut self, _player: Player) {
        assert_eq!(unsafe { self.component.setActive(0) }, kResultOk);
    }

    fn idle(&mut self) {
        self.context.run_loop.turn();
    }

    fn news(&mut self) -> News {
        std::mem::take(&mut self.record().news)
    }

    fn parameters(&self) -> &'static [Parameter] {
        &Parameter::ALL[..self.params.len()]
    }

    fn travel_of(&mut self, parameter: Parameter, value: f32) -> f64 {
        unsafe { self.controller.plainParamToNormalized(self.params[parameter as usize].id, value.into()) }
    }

    fn latency(&mut self) -> usize {
        unsafe { self.processor.getLatencySamples() as usize }
    }

    fn save(&mut self) -> Value {
        let bytes = through_stream(&[], |stream| unsafe { self.component.getState(stream) });
        serde_json::from_slice(&bytes.unwrap()).unwrap()
    }

    fn load(&mut self, state: &Value) {
        assert!(self.load_bytes(state.to_string().as_bytes()));
    }

    fn open_editor(&mut self, parent: *mut c_void, scale: Option<f64>) -> Size {
        let platform = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
        unsafe {
            let view = ComPtr::from_raw(self.controller.createView(ViewType::kEditor)).unwrap();
            assert_eq!(view.isPlatformTypeSupported(platform), kResultOk);
            view.setFrame(self.context.as_com_ref().unwrap().as_ptr());
            self.view = Some(view.clone());
            scale.inspect(|&scale| self.rescale(scale));
            let mut rectangle = std::mem::zeroed();
            assert_eq!(view.getSize(&mut rectangle), kResultOk);
            self.record().frame = size_of(rectangle);
            assert_eq!(view.attached(parent, platform), kResultOk);
            size_of(rectangle)
        }
    }

    fn frame(&mut self) -> Size {
        self.record().frame
    }

    fn rescale(&mut self, scale: f64) {
        let view = self.view.as_ref().unwrap().cast::<IPlugViewContentScaleSupport>().unwrap();
        assert_eq!(unsafe { view.setContentScaleFactor(scale as f32) }, kResultOk);
    }

    fn resize(&mut self, [width, height]: Size) {
        let mut rectangle = ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 };
        let view = self.view.as_ref().unwrap();
        assert_eq!(unsafe { view.checkSizeConstraint(&mut rectangle) }, kResultOk);
        self.record().frame = size_of(rectangle);
        assert_eq!(unsafe { view.onSize(&mut rectangle) }, kResultOk);
    }

    fn close_editor(&mut self) {
        let view = self.view.take().unwrap();
        assert_eq!(unsafe { view.removed() }, kResultOk);
        unsafe { view.setFrame(null_mut()) };
    }
}
