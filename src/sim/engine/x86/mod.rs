//! Machine code for AVX2 and AVX-512, made at run time.

mod allocate;
mod encode;
mod features;
mod jit;
mod windows;

pub(super) use features::{has_avx2, has_avx512, vectorised};
pub(super) use jit::Jit;
