//! Has the processor round subnormal results to zero, as the framework does for CLAP. A host's own fading
//! tails would otherwise make a block many times slower.

/// Puts the host's setting back when it is dropped.
pub(super) struct FlushToZero(register::Bits);

impl FlushToZero {
    pub fn begin() -> Self {
        let before = register::read();
        register::write(before | register::FLUSH);
        Self(before)
    }
}

impl Drop for FlushToZero {
    fn drop(&mut self) {
        register::write(self.0);
    }
}

#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    pub type Bits = u32;
    pub const FLUSH: Bits = 1 << 15;

    pub fn read() -> Bits {
        let mut bits = 0;
        // SAFETY: it only writes to `bits`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut bits, options(nostack)) };
        bits
    }

    pub fn write(bits: Bits) {
        // SAFETY: only the flush bit differs from what was read, and no code here relies on subnormals.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const bits, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub type Bits = u64;
    pub const FLUSH: Bits = 1 << 24;

    pub fn read() -> Bits {
        let bits;
        // SAFETY: it only writes to `bits`.
        unsafe { asm!("mrs {}, fpcr", out(reg) bits, options(nostack)) };
        bits
    }

    pub fn write(bits: Bits) {
        // SAFETY: only the flush bit differs from what was read, and no code here relies on subnormals.
        unsafe { asm!("msr fpcr, {}", in(reg) bits, options(nostack)) };
    }
}

/// The engine's output is free of subnormals without it.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub type Bits = u8;
    pub const FLUSH: Bits = 0;

    pub fn read() -> Bits {
        0
    }

    pub fn write(_bits: Bits) {}
}
