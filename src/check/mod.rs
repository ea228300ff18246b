//! Simulating a circuit's claim, with the software generator as a second judge.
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
mod driver;
pub(crate) mod embedded;
mod period;
mod report;
mod request;
mod simulation;
mod specification;

pub(crate) use crossing::hunt;
pub use report::Report;
pub use request::Check;
pub(crate) use specification::against_specification;

#[cfg(test)]
mod tests;
