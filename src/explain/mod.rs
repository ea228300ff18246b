//! A small circuit as a textbook would present it: tables, K-maps and minimised equations.

mod equation;
mod explanation;
mod figure;
mod function;
mod handout;
mod kmap;
mod machine;
mod notation;
mod rebuild;
mod steps;
mod tabulate;
mod terminal;

pub(crate) use equation::Equation;
pub(crate) use explanation::Explanation;
pub(crate) use figure::{Picture, kmap_picture, sheet};
pub(crate) use function::Function;
pub(crate) use handout::{Format, write};
pub(crate) use kmap::Kmap;
pub(crate) use rebuild::rebuilt;
pub(crate) use steps::{Direction, conversion, reflections, write_reflections};
pub(crate) use tabulate::Controls;
