//! Whether a sensitivity list covers what its process reads, in either language.

use std::ops::RangeInclusive;

use crate::text::listed;

/// The part of a signal that a name stands for.
#[derive(Clone)]
pub(super) enum Part {
    Whole,
    Bits(RangeInclusive<u32>),
    /// One that is not written in plain numbers. It gets the benefit of the doubt.
    Other,
}

/// What is `read` of a signal and is in none of the list's `entries` for it.
pub(super) fn gap(name: &str, entries: &[Part], read: Part, declared: Part) -> Option<String> {
    let is_listed =
        |bit: &u32| entries.iter().any(|it| matches!(it, Part::Bits(bits) if bits.contains(bit)));
    match (read, declared) {
        _ if entries.is_empty() => Some(name.to_owned()),
        _ if entries.iter().any(|it| !matches!(it, Part::Bits(_))) => None,
        (Part::Bits(mut bits), _) | (Part::Whole, Part::Bits(mut bits)) => {
            bits.find(|bit| !is_listed(bit)).map(|bit| format!("{name}[{bit}]"))
        }
        (Part::Whole, _) => Some(name.to_owned()),
        (Part::Other, _) => None,
    }
}

pub(super) fn warning(mut gaps: Vec<String>) -> Option<String> {
    gaps.sort();
    gaps.dedup();
    (!gaps.is_empty()).then(|| {
        format!(
            "the sensitivity list lacks {}: it is read as if complete, as synthesis does, and a \
             simulator will differ",
            listed(&gaps, ", ")
        )
    })
}
