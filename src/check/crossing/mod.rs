//! Checking the two-clock blocks: resets and traffic at many clock ratios.

mod plan;
mod streams;
mod traffic;

pub(super) use plan::check;
pub(crate) use plan::hunt;
