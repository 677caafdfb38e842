//! `cargo xtask cross test --target aarch64-unknown-linux-gnu --package uncross-kernels` tests the NEON kernels.

#[cfg(test)]
#[path = "../../src/dsp"]
#[allow(dead_code, reason = "the rest of `dsp` is left out")]
mod dsp {
    mod simd;
}
