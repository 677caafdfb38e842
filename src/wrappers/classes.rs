//! The VST3 and CLAP classes. Their ids are stored in users' projects and never change.

use crate::acoustics::Layout;

pub(super) const VENDOR: &str = "Uncross";
pub(super) const URL: &str = env!("CARGO_PKG_HOMEPAGE");
pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The width of the widest class.
pub(super) const MOST_CHANNELS: usize = 12;

pub(super) struct Class {
    pub name: &'static str,
    pub clap_id: &'static str,
    pub vst3_id: [u8; 16],
    pub layout: Layout,
    pub channels: u32,
    /// The sets of speakers that the class reads rightly, its own first; none if it takes any. WAV, VST3
    /// and CLAP number these speakers alike, and a bus has them in the order of their bits.
    pub masks: &'static [u64],
}

/// One class for each layout: given a choice of layouts, some hosts pick the wrong one or abort.
pub(super) const CLASSES: [Class; 5] = [
    Class {
        name: "Uncross",
        clap_id: "org.uncross.stereo",
        vst3_id: *b"UncrossXtcStereo",
        layout: Layout::Stereo,
        channels: 2,
        masks: &[0x3],
    },
    Class {
        name: "Uncross 5.1",
        clap_id: "org.uncross.surround-5-1",
        vst3_id: *b"UncrossXtcSurr51",
        layout: Layout::Surround51,
        channels: 6,
        // The surrounds go by the name of the back pair or of the side pair.
        masks: &[0x3F, 0x60F],
    },
    Class {
        name: "Uncross 7.1",
        clap_id: "org.uncross.surround-7-1",
        vst3_id: *b"UncrossXtcSurr71",
        layout: Layout::Surround71,
        channels: 8,
        masks: &[0x63F],
    },
    Class {
        name: "Uncross Ring",
        clap_id: "org.uncross.ring",
        vst3_id: *b"UncrossXtcRing12",
        layout: Layout::Ring,
        channels: 12,
        masks: &[],
    },
    Class {
        name: "Uncross 7.1.4",
        clap_id: "org.uncross.surround-7-1-4",
        vst3_id: *b"UncrossXtcSur714",
        layout: Layout::Surround714,
        channels: 12,
        masks: &[0x2_D63F],
    },
];

impl Class {
    pub fn own_mask(&self) -> u64 {
        self.masks.first().copied().unwrap_or((1 << self.channels) - 1)
    }

    pub fn takes(&self, mask: u64) -> bool {
        if self.masks.is_empty() { mask.count_ones() == self.channels } else { self.masks.contains(&mask) }
    }

    pub const fn is_stereo(&self) -> bool {
        self.channels == 2
    }
}
