//! An asynchronous FIFO of any depth.

mod header;
mod options;
mod pointer;
mod sides;

pub use options::Fifo;
