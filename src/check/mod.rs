//! Simulating a circuit against the software generator.
//!
//! ```
//! use graysmith::check::Check;
//! use graysmith::circuits::{Circuit, Counter};
//!
//! let circuit = Circuit::from(Counter::new(12).up_down(true));
//! let report = Check::new().run(&circuit.build()?, &circuit)?;
//! assert!(report.passed() && report.is_exhaustive(), "{report}");
//! # Ok::<(), graysmith::Error>(())
//! ```

mod converter;
mod count;
mod counter;
mod crossing;
mod model;
mod period;
mod report;
mod request;
mod rig;
pub(crate) mod script;
mod track;

pub use report::Report;
pub use request::Check;

#[cfg(test)]
mod tests;
