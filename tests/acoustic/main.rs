//! Claims about the sound, checked at the ears of a listener that shares no code with the product.

mod array;
mod automation;
mod cancel;
mod layouts;
mod listener;
mod live;
mod properties;
mod random;
mod sources;
mod support;
mod switching;
mod tone;
