//! A small circuit as a textbook would present it: tables, K-maps and minimised equations.

mod cover;
mod cube;
mod explanation;
mod handout;
mod kmap;
mod notation;
mod steps;
mod tabulate;
mod xor_form;

pub(crate) use explanation::{Explanation, Form, Function};
pub(crate) use handout::{Format, write};
pub(crate) use kmap::Kmap;
pub(crate) use steps::{Direction, conversion, reflections, write_reflections};
pub(crate) use tabulate::Controls;
