//! The window's size in the host's pixels, also before there is a window.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::Vec2;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug_egui::baseview::WindowSize;

use super::system;
use crate::editor::app::{DEFAULT_SIZE, LARGEST_SIZE, SMALLEST_SIZE};
use crate::plugin::Instance;

/// At the top of this range, the largest window still has sides of 15 bits.
const SCALES: RangeInclusive<f64> = 0.5..=7.0;

pub(super) struct Sizing {
    instance: Arc<Instance>,
    facts: Mutex<Facts>,
}

#[derive(Clone, Copy, Default)]
struct Facts {
    host_scale: Option<f64>,
    open: Option<WindowSize>,
    told: Option<NativeSize<u32>>,
}

impl Sizing {
    pub fn new(instance: Arc<Instance>) -> Self {
        Self { instance, facts: Mutex::default() }
    }

    pub fn remembered(&self) -> LogicalSize<f32> {
        let saved = self.instance.preferences().window_size;
        allowed(saved.map_or(DEFAULT_SIZE, |size| size.map(f32::from).into()))
    }

    pub fn suggest_scale(&self, scale: f64) -> bool {
        SCALES.contains(&scale).then(|| self.facts().host_scale = Some(scale)).is_some()
    }

    pub fn host_scale(&self) -> Option<f64> {
        self.facts().host_scale
    }

    /// That of the open window, or the one that a window would get.
    pub fn scale(&self) -> f64 {
        let Facts { open, host_scale, .. } = *self.facts();
        open.map_or_else(|| system::expected_scale(host_scale), |size| size.scale_factor)
    }

    pub fn nearest(&self, size: NativeSize<u32>) -> NativeSize<u32> {
        let scale = self.scale();
        let logical = size.cast::<f32>().to_logical(scale);
        NativeSize::from_size(allowed(Vec2::new(logical.width, logical.height)).into(), scale)
    }

    /// The size for the host to make its frame.
    pub fn tell(&self) -> NativeSize<u32> {
        let open = self.facts().open;
        let size = open.map_or_else(|| NativeSize::from_size(self.remembered().into(), self.scale()), native);
        *self.facts().told.insert(size)
    }

    /// The window's size, if the host has been told another. It then counts as told.
    pub fn correction(&self) -> Option<WindowSize> {
        let mut facts = self.facts();
        let (open, told) = (facts.open?, facts.told.as_mut()?);
        (std::mem::replace(told, native(open)) != native(open)).then_some(open)
    }

    pub fn opened(&self, size: WindowSize) {
        self.facts().open = Some(size);
    }

    pub fn resized(&self, size: WindowSize) {
        self.opened(size);
        let logical = [size.logical.width, size.logical.height].map(|length| length.round() as u16);
        self.instance.change_preferences(|preferences| preferences.window_size = Some(logical));
    }

    pub fn closed(&self) {
        let mut facts = self.facts();
        (facts.open, facts.told) = (None, None);
    }

    pub fn is_open(&self) -> bool {
        self.facts().open.is_some()
    }

    fn facts(&self) -> MutexGuard<'_, Facts> {
        self.facts.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn allowed(size: Vec2) -> LogicalSize<f32> {
    let size = size.clamp(SMALLEST_SIZE, LARGEST_SIZE);
    LogicalSize::new(size.x, size.y)
}

fn native(size: WindowSize) -> NativeSize<u32> {
    NativeSize::from_logical_or_physical(size.logical, size.physical)
}
