//! The fast engines: a clock cycle, compiled to straight-line code on many lanes of bits at once.
//!
//! | Stage | Gives |
//! |---|---|
//! | [`storage`] | the memories that stay arrays of words, and a [`program`] that uses them |
//! | [`program`] | the cycle as a graph of AND and XOR, with constants and inverters folded |
//! | [`stages`] | the parts of that graph between reads of an [`array`](mod@array) |
//! | [`cover`] | a few operations of two or three inputs that cover a part |
//! | [`schedule`] | an order for them |
//! | [`interpreter`] or `x86` | a way to run them |
//!
//! A [`kernel`] has a stream in each lane. A [`timeline`] has one stream, with a cycle in each lane.

mod array;
mod cover;
mod feedback;
mod interpreter;
mod kernel;
mod lanes;
mod numbers;
mod program;
mod schedule;
mod serial;
mod stages;
mod storage;
mod timeline;
mod truth;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use kernel::{Backend, Kernel, Machine};
pub(crate) use lanes::{Lanes, transposed};
pub(crate) use program::{Bit, Program};
pub(crate) use storage::Storage;
pub(crate) use timeline::Timeline;
