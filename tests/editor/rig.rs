//! An editor, its plugin, and a host that writes down what it is told.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use nice_plug::context::PluginApi;
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{GuiContextInner, ParamPtr, Params, PluginState};
use tempfile::TempDir;
use uncross::internals::editor::App;
use uncross::internals::plugin::Processor;
use uncross::internals::tracking::OtherDevices;
use uncross::{Layout, Settings};

pub fn sofa_path() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/plugin/fixtures/level-only.sofa")
}

/// Each parameter's calls by its name: `(` begins a gesture, `=` sets a value and `)` ends the gesture.
#[derive(Default)]
pub struct Recorder {
    calls: Mutex<BTreeMap<String, String>>,
    /// Values are written down but not passed back to the plugin.
    pub deaf: AtomicBool,
}

impl Recorder {
    fn note(&self, param: ParamPtr, call: char) {
        // SAFETY: the editor that passes the pointer holds the instance that it points into.
        self.calls.lock().unwrap().entry(unsafe { param.name() }.into()).or_default().push(call);
    }
}

impl GuiContextInner for Recorder {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        self.note(param, '(');
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        self.note(param, '=');
        if !self.deaf.load(Ordering::SeqCst) {
            // SAFETY: as in `note`; no audio is processed meanwhile.
            unsafe { param._internal_set_normalized_value(normalized) };
        }
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        self.note(param, ')');
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor works through parameters")
    }

    fn set_state(&self, _state: PluginState) {
        unreachable!("the editor works through parameters")
    }

    fn request_restart(&self) {}
}

pub struct Rig {
    pub window: Harness<'static, Option<App>>,
    pub processor: Processor,
    pub presets: TempDir,
    layout: Layout,
    pub recorder: Arc<Recorder>,
    repaint_requests: Arc<AtomicU64>,
}

impl Rig {
    /// An open editor of the smallest size.
    pub fn new(layout: Layout) -> Self {
        let own_file = format!("editor-{}.toml", std::process::id());
        OtherDevices::keep_in(Path::new(env!("CARGO_TARGET_TMPDIR")).join(own_file));
        let mut processor = Processor::new(layout);
        processor.activate(48_000.0);
        let repaint_requests = Arc::new(AtomicU64::new(0));
        let counter = repaint_requests.clone();
        processor.instance().on_repaint(move || {
            counter.fetch_add(1, Ordering::SeqCst);
        });
        let show = |ui: &mut egui::Ui, app: &mut Option<App>| app.iter_mut().for_each(|app| app.show(ui));
        let window =
            Harness::builder().with_size(vec2(920.0, 620.0)).with_step_dt(0.04).build_ui_state(show, None);
        let presets = tempfile::tempdir().unwrap();
        let mut rig = Self { window, processor, presets, layout, recorder: Arc::default(), repaint_requests };
        rig.open();
        rig
    }

    pub fn open(&mut self) {
        let app = App::new(
            &self.window.ctx,
            self.processor.instance().clone(),
            GuiContext::new(self.recorder.clone()),
        );
        *self.window.state_mut() = Some(app.with_preset_folder(self.presets.path().into()));
        self.frames();
    }

    pub fn close(&mut self) {
        *self.window.state_mut() = None;
    }

    pub fn app(&self) -> &App {
        self.window.state().as_ref().unwrap()
    }

    pub fn settings(&self) -> Settings {
        self.processor.instance().playing_settings()
    }

    /// Changes a parameter as automation does.
    pub fn automate(&mut self, id: &str, value: f32) {
        let params = self.processor.instance().param_map();
        let (_, param, _) = params.iter().find(|(other, ..)| other == id).unwrap();
        // SAFETY: the instance is alive, and no audio is processed meanwhile.
        unsafe { param._internal_set_normalized_value(param.preview_normalized(value)) };
        self.frames();
    }

    pub fn restore(&mut self, fields: &[(&str, &str)]) {
        let fields = fields.iter().map(|&(key, text)| (key.into(), text.into())).collect();
        self.processor.instance().deserialize_fields(&fields);
        self.frames();
    }

    /// The calls that the host has had since this was last asked, with runs of `=` shortened to one.
    pub fn gestures(&self) -> Vec<String> {
        let calls = std::mem::take(&mut *self.recorder.calls.lock().unwrap());
        let line = |(name, calls): (String, String)| {
            let mut calls: Vec<char> = calls.chars().collect();
            calls.dedup_by(|a, b| *a == '=' && *b == '=');
            format!("{name} {}", String::from_iter(calls))
        };
        calls.into_iter().map(line).collect()
    }

    /// How often other threads have asked for a frame.
    pub fn repaint_requests(&self) -> u64 {
        self.repaint_requests.load(Ordering::SeqCst)
    }

    /// Enough frames for the room to refit, and for two clicks not to count as a double one.
    pub fn frames(&mut self) {
        self.window.run_steps(18);
    }

    /// Waits for files and analyses.
    pub fn settle(&mut self) {
        for _ in 0..12_000 {
            let instance = self.processor.instance();
            let is_reading = instance.is_importing() || instance.is_calibrating();
            // A calibration sets parameters in one frame, which are analysed from the next.
            self.window.run_steps(2);
            if !is_reading && !self.app().is_analysing() {
                return self.frames();
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        panic!("the editor never came to rest");
    }

    /// Processes a signal that is the same on every channel.
    pub fn play(&mut self, signal: &[f32]) -> Vec<Vec<f32>> {
        let mut audio = vec![signal.to_vec(); self.layout.channels()];
        for start in (0..signal.len()).step_by(512) {
            let end = signal.len().min(start + 512);
            let mut block: Vec<_> = audio.iter_mut().map(|channel| &mut channel[start..end]).collect();
            nice_assert_no_alloc::assert_no_alloc(|| self.processor.process(&mut block));
        }
        audio
    }

    pub fn has(&self, label: &str) -> bool {
        self.window.query_all_by_label(label).next().is_some()
    }

    /// Whether any text in the window contains `words`.
    pub fn says(&self, words: &str) -> bool {
        self.window.query_all_by_label_contains(words).next().is_some()
    }

    /// The number that starts the one text which contains `words`.
    pub fn number_in(&self, words: &str) -> f64 {
        let text = self.text_containing(words);
        text.split(' ').next().unwrap().parse().unwrap_or_else(|_| panic!("{text}"))
    }

    pub fn text_containing(&self, words: &str) -> String {
        let node = self.window.get_by_label_contains(words).accesskit_node();
        node.value().or(node.label()).unwrap()
    }

    pub fn position(&self, label: &str) -> Pos2 {
        self.window.get_by_label(label).rect().center()
    }

    pub fn click(&mut self, label: &str) {
        self.press(self.position(label), PointerButton::Primary, 1);
    }

    /// Picks a mode, a page or a choice.
    pub fn pick(&mut self, label: &str) {
        self.window.get_by_role_and_label(Role::RadioButton, label).click();
        self.frames();
    }

    /// Opens a page if it is offered. "Surround" also names a pair above the charts; the tab comes after it.
    pub fn try_page(&mut self, page: &str) -> bool {
        let tabs = self.window.get_by_role_and_label(Role::RadioButton, "Main").rect();
        let named = self.window.query_all_by_role_and_label(Role::RadioButton, page);
        let Some(tab) = named.last().filter(|node| node.rect().top() == tabs.top()) else { return false };
        tab.click();
        self.window.run_steps(3);
        true
    }

    pub fn press(&mut self, pos: Pos2, button: PointerButton, times: usize) {
        self.window.hover_at(pos);
        for pressed in [true, false].repeat(times) {
            self.window.event(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
        }
        self.frames();
    }

    /// Takes hold of a control and moves it, without letting go.
    pub fn hold_and_move(&mut self, label: &str, by: Vec2) -> Pos2 {
        let from = self.position(label);
        self.window.hover_at(from);
        self.window.drag_at(from);
        for step in 1..=4 {
            self.window.hover_at(from + by * step as f32 / 4.0);
        }
        self.frames();
        from + by
    }

    pub fn drag(&mut self, label: &str, by: Vec2) {
        let end = self.hold_and_move(label, by);
        self.window.drop_at(end);
        self.frames();
    }

    pub fn key(&mut self, key: Key) {
        self.window.key_press(key);
        self.frames();
    }

    /// Clicks a field, types and presses Enter.
    pub fn enter(&mut self, label: &str, text: &str) {
        self.click(label);
        self.window.event(Event::Text(text.into()));
        self.key(Key::Enter);
    }

    /// Types over what a field holds, in quotes as file managers copy a path.
    pub fn type_path(&mut self, label: &str, path: &Path) {
        self.click(label);
        self.window.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.window.event(Event::Text(format!("\"{}\"", path.display())));
        self.frames();
    }

    pub fn text_in(&self, label: &str) -> String {
        self.window.get_by_label(label).value().unwrap()
    }
}
