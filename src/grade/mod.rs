//! Marking a folder of submissions.
//!
//! [`class`] lists the submissions, and [`isolation`] gives each to a process of its own. There the
//! [`Marker`] finds the design among its files, pairs its pins with those of the [`Key`], and proves
//! it or plays the vectors. Whatever rests on a guess that could be mistaken is left undecided.

mod class;
mod designs;
mod failure;
mod gates;
mod isolation;
mod key;
mod mark;
mod marker;
mod pairing;
mod pins;
mod role;
mod sequence;
mod vectors;

pub(crate) use class::submissions;
pub(crate) use designs::Reading;
pub(crate) use isolation::{Isolation, answer_parent, text_from_parent};
pub(crate) use key::{Budget, Key};
pub(crate) use mark::{Grade, Row};
pub(crate) use marker::Marker;
