//! The ways of storing one sample.

use super::frames::deinterleave;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::audio_file) enum Coding {
    Unsigned,
    Signed,
    Float,
    ALaw,
    MuLaw,
    /// 24 bits in four bytes, under a header that does not say how. The first sound tells: it is `Signed`, as
    /// the standard has it, or one of the next two.
    Padded,
    /// In the low three bytes, as ALSA records them.
    Low24,
    /// Floats on the scale of 24-bit integers, as Cool Edit writes them.
    Float24,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::audio_file) struct Sample {
    coding: Coding,
    pub bytes: usize,
    is_big_endian: bool,
}

const SCALE_24: f32 = 8_388_608.0;

impl Sample {
    /// None if the coding does not come in this size.
    pub fn new(coding: Coding, bytes: usize, is_big_endian: bool) -> Option<Self> {
        use Coding::*;
        matches!(
            (coding, bytes),
            (Unsigned | ALaw | MuLaw, 1) | (Signed, 1..=4 | 8) | (Float, 4 | 8) | (Padded, 4)
        )
        .then_some(Self { coding, bytes, is_big_endian })
    }

    /// By the four letters of AIFF-C and QuickTime. `bits` counts where they do not give a size.
    pub fn of_apple_code(code: &[u8; 4], bits: u64) -> Option<Self> {
        let stated_bytes = bits.div_ceil(8) as usize;
        let (coding, bytes, is_big_endian) = match &code.to_ascii_lowercase()[..] {
            b"none" | b"twos" => (Coding::Signed, stated_bytes, true),
            b"sowt" => (Coding::Signed, stated_bytes, false),
            b"raw " => (Coding::Unsigned, stated_bytes, true),
            b"in24" => (Coding::Signed, 3, true),
            b"in32" => (Coding::Signed, 4, true),
            b"42ni" => (Coding::Signed, 3, false),
            b"23ni" => (Coding::Signed, 4, false),
            b"fl32" => (Coding::Float, 4, true),
            b"fl64" => (Coding::Float, 8, true),
            b"alaw" => (Coding::ALaw, 1, true),
            b"ulaw" => (Coding::MuLaw, 1, true),
            _ => return None,
        };
        Self::new(coding, bytes, is_big_endian)
    }

    pub fn little_endian(self) -> Self {
        Self { is_big_endian: false, ..self }
    }

    /// Decodes whole frames into the start of each plane, and spoils `bytes`.
    pub(super) fn decode(&mut self, bytes: &mut [u8], planes: &mut [&mut [f32]]) {
        if self.is_big_endian {
            bytes.chunks_exact_mut(self.bytes).for_each(<[u8]>::reverse);
        }
        if self.coding == Coding::Padded {
            self.coding = padding_of(bytes.as_chunks().0);
        }
        let from_16 = |value: i16| f32::from(value) / 32_768.0;
        let from_32 = |bytes| i32::from_le_bytes(bytes) as f32 / 2_147_483_648.0;
        match (self.coding, self.bytes) {
            (Coding::Unsigned, _) => deinterleave(bytes, planes, |[byte]| f32::from(byte) / 128.0 - 1.0),
            (Coding::Signed, 1) => deinterleave(bytes, planes, |[byte]| f32::from(byte as i8) / 128.0),
            (Coding::Signed, 2) => deinterleave(bytes, planes, |sample| from_16(i16::from_le_bytes(sample))),
            (Coding::Signed, 3) => deinterleave(bytes, planes, |[a, b, c]| from_32([0, a, b, c])),
            (Coding::Signed, 8) => {
                deinterleave(bytes, planes, |[_, _, _, _, a, b, c, d]| from_32([a, b, c, d]))
            }
            (Coding::Signed | Coding::Padded, _) => deinterleave(bytes, planes, from_32),
            (Coding::Low24, _) => deinterleave(bytes, planes, |[a, b, c, _]| from_32([0, a, b, c])),
            (Coding::Float24, _) => {
                deinterleave(bytes, planes, |sample| f32::from_le_bytes(sample) / SCALE_24)
            }
            (Coding::Float, 4) => deinterleave(bytes, planes, f32::from_le_bytes),
            (Coding::Float, _) => deinterleave(bytes, planes, |sample| f64::from_le_bytes(sample) as f32),
            (Coding::ALaw, _) => deinterleave(bytes, planes, |[byte]| from_16(expand_a_law(byte))),
            (Coding::MuLaw, _) => deinterleave(bytes, planes, |[byte]| from_16(expand_mu_law(byte))),
        }
    }
}

fn padding_of(slots: &[[u8; 4]]) -> Coding {
    let is_plausible_float = |slot: &[u8; 4]| {
        let magnitude = f32::from_le_bytes(*slot).abs();
        magnitude == 0.0 || (1e-9..4.0 * SCALE_24).contains(&magnitude)
    };
    if slots.iter().all(|slot| *slot == [0; 4]) {
        Coding::Padded
    } else if slots.iter().all(is_plausible_float) {
        Coding::Float24
    } else if slots.iter().any(|slot| slot[0] != 0) && slots.iter().all(|slot| matches!(slot[3], 0 | 0xFF)) {
        Coding::Low24
    } else {
        Coding::Signed
    }
}

/// G.711 stores a sign, three bits of exponent and four of mantissa, with every other bit inverted.
fn expand_a_law(byte: u8) -> i16 {
    let code = i16::from(byte ^ 0x55);
    let (exponent, step) = (code >> 4 & 7, (code & 15) * 16 + 8);
    let magnitude = if exponent == 0 { step } else { (step + 256) << (exponent - 1) };
    if code >= 128 { magnitude } else { -magnitude }
}

/// The same fields with every bit inverted, and a bias of 132.
fn expand_mu_law(byte: u8) -> i16 {
    let code = i16::from(!byte);
    let magnitude = (((code & 15) * 8 + 132) << (code >> 4 & 7)) - 132;
    if code >= 128 { -magnitude } else { magnitude }
}
