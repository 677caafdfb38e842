//! Which speaker each channel is for.

use crate::plugin::Instance;
use crate::wrappers::classes::{Class, MOST_CHANNELS};

/// CLAP's number for the speaker of each channel that the class has.
pub(super) type ChannelMap = [u8; MOST_CHANNELS];

/// The ring's speakers stand wherever the user's list says, so its ports have no type.
pub(super) fn is_surround(class: &Class) -> bool {
    !class.is_stereo() && !class.masks.is_empty()
}

/// It follows Channel Order, so that a host that routes by the map is right whatever that is set to.
pub(super) fn channel_map(class: &Class, instance: &Instance) -> Option<ChannelMap> {
    let speakers: Vec<u8> = (0..64).filter(|bit| class.own_mask() >> bit & 1 == 1).collect();
    let mut map = ChannelMap::default();
    for (speaker, channel) in map.iter_mut().zip(instance.bus_order()) {
        *speaker = speakers[channel];
    }
    is_surround(class).then_some(map)
}
