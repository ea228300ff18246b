//! An asynchronous FIFO of any depth.

mod options;
mod pointer;
mod sides;

pub use options::Fifo;
