//! The vocabulary in which `table` describes a parameter.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spec {
    pub id: &'static str,
    pub group: Group,
    pub kind: Kind,
    /// What the listener will hear, in one or two sentences.
    pub help: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Main,
    Speakers,
    Seat,
    Front,
    Surround,
    Tone,
    Sources,
    Array,
    Output,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Number(Number),
    /// The value is an index into these ids.
    Choice(&'static [&'static str]),
    /// The value is 0 or 1.
    Toggle,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    pub min: f32,
    pub max: f32,
    pub unit: &'static str,
    pub taper: Taper,
    /// Values are rounded to this many places. A host stores 20 degrees as a fraction of the range and
    /// gives back 20.000002; rounded, it yields the same samples as the command line.
    pub decimals: i32,
}

/// How a control's travel is spread over the range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Taper {
    Linear,
    Logarithmic,
}

impl Number {
    pub fn nearest(&self, value: f32) -> f32 {
        let scale = 10f64.powi(self.decimals);
        // Adding zero turns -0 into 0.
        ((f64::from(value.clamp(self.min, self.max)) * scale).round() / scale) as f32 + 0.0
    }
}

/// A field of `Settings`, seen as the one number that hosts and automation curves deal in.
pub(super) trait Value {
    fn to_number(self) -> f32;
    fn from_number(number: f32) -> Self;
}

impl Value for f32 {
    fn to_number(self) -> f32 {
        self
    }

    fn from_number(number: f32) -> Self {
        number
    }
}

impl Value for bool {
    fn to_number(self) -> f32 {
        f32::from(u8::from(self))
    }

    fn from_number(number: f32) -> Self {
        number >= 0.5
    }
}
