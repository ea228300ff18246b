//! The fast engines: a clock cycle, compiled to straight-line code on many lanes of bits at once.
//!
//! | Stage | Gives |
//! |---|---|
//! | [`program`] | the cycle as a graph of AND and XOR, with constants and inverters folded |
//! | [`cover`] | a few operations of two or three inputs that cover that graph |
//! | [`schedule`] | an order for them |
//! | [`interpreter`] or `x86` | a way to run them |

mod cover;
mod interpreter;
mod kernel;
mod lanes;
mod program;
mod schedule;
mod truth;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use kernel::{Backend, Kernel, Machine};
pub(crate) use lanes::{Lanes, transposed};
pub(crate) use program::{Bit, Program};
