//! Checking the two-clock blocks: their structure, and then traffic at many clock ratios.

mod bench;
mod plan;
mod traffic;

pub(super) use plan::check;
