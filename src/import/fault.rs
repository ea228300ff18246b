//! What a reader says about its input, and where.
//!
//! Readers work on slices of a [`Source`](super::Source)'s text, so the address of a slice is all
//! that they keep of a place. Lines are counted only when there is something to report.

use std::fmt::Display;

use crate::text::quoted;

/// A place in some source's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Spot(usize);

impl Spot {
    /// The file as a whole.
    pub const NOWHERE: Self = Self(0);

    pub fn of(slice: &str) -> Self {
        Self(slice.as_ptr().addr())
    }

    /// How far into `text` it is, if it is in there.
    pub fn offset_in(self, text: &str) -> Option<usize> {
        self.0.checked_sub(text.as_ptr().addr()).filter(|&offset| offset <= text.len())
    }
}

/// An error or a warning.
#[derive(Debug)]
pub(crate) struct Fault {
    pub spot: Spot,
    pub message: String,
    /// The earlier statement that this one clashes with.
    pub first: Spot,
}

pub(crate) type Parsed<T = ()> = Result<T, Fault>;

impl Fault {
    pub fn new(spot: Spot, message: impl Display) -> Self {
        Self { spot, message: message.to_string(), first: Spot::NOWHERE }
    }

    /// A fault at `slice`, which is a part of the source's text.
    pub fn at(slice: &str, message: impl Display) -> Self {
        Self::new(Spot::of(slice), message)
    }

    pub fn clashing_with(self, first: Spot) -> Self {
        Self { first, ..self }
    }
}

/// `: did you mean ...?` with the nearest of `known`, or nothing if none is near.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LONGEST_COMPARED: usize = 100;
    let name = name.to_lowercase();
    let comparable = |other: &&str| name.len().max(other.len()) <= LONGEST_COMPARED;
    let distance = |other: &'a str| (strsim::osa_distance(&name, &other.to_lowercase()), other);
    match known.into_iter().filter(comparable).map(distance).min_by_key(|&(edits, _)| edits) {
        Some((edits, nearest)) if edits <= name.len().div_ceil(2) && edits < nearest.len() => {
            format!(": did you mean {}?", quoted(nearest))
        }
        _ => String::new(),
    }
}
