//! The settings of a part. One that makes no sense is refused, and never replaced by its default.

use std::ops::RangeInclusive;

use super::sheet::{Place, WIDEST};
use crate::import::fault::{Fault, Parsed};
use crate::import::limits::Limit;
use crate::text::quoted;

/// A label goes into the name of each of its bits.
pub(super) const LABEL_BYTES: Limit = Limit::new("the length of a label", 1000);

pub(super) struct Settings<'a> {
    pub place: Place<'a>,
    values: Vec<(&'a str, &'a str)>,
}

impl<'a> Settings<'a> {
    /// The part's label is the setting `label_key`.
    pub fn new(place: Place<'a>, values: Vec<(&'a str, &'a str)>, label_key: &str) -> Parsed<Self> {
        let mut settings = Self { place, values };
        settings.place.label = settings.text(label_key).unwrap_or_default().trim();
        LABEL_BYTES.check(settings.place.label.len(), place.spot)?;
        Ok(settings)
    }

    pub fn text(&self, key: &str) -> Option<&'a str> {
        self.values.iter().rfind(|(name, _)| *name == key).map(|&(_, value)| value)
    }

    /// The meaning of the setting, or else that of `default`.
    pub fn choice<T: Copy>(&self, key: &str, default: &str, meanings: &[(&str, T)]) -> Parsed<T> {
        let text = self.text(key).unwrap_or(default).trim();
        let meaning = meanings.iter().find(|(name, _)| *name == text);
        meaning.map(|&(_, meaning)| meaning).ok_or_else(|| self.refuse(key, "is not known"))
    }

    pub fn flag(&self, key: &str, default: bool) -> Parsed<bool> {
        self.choice(key, &default.to_string(), &[("true", true), ("false", false)])
    }

    /// Any 64 bits, in decimal or after `0x`.
    pub fn word(&self, key: &str, default: u64) -> Parsed<u64> {
        let Some(text) = self.text(key).map(str::trim) else { return Ok(default) };
        let word = match text.strip_prefix("0x") {
            Some(digits) => u64::from_str_radix(digits, 16),
            None => text.parse().or_else(|_| text.parse().map(i64::cast_unsigned)),
        };
        word.map_err(|_| self.refuse(key, "is not a number of up to 64 bits"))
    }

    pub fn number(&self, key: &str, default: usize, range: RangeInclusive<usize>) -> Parsed<usize> {
        let word = self.word(key, default as u64).ok().and_then(|it| usize::try_from(it).ok());
        word.filter(|number| range.contains(number)).ok_or_else(|| {
            self.refuse(key, &format!("is not from {} to {}", range.start(), range.end()))
        })
    }

    pub fn width(&self, key: &str, default: usize) -> Parsed<usize> {
        self.number(key, default, 1..=WIDEST)
    }

    pub fn refuse(&self, key: &str, problem: &str) -> Fault {
        let value = quoted(self.text(key).unwrap_or_default());
        self.place.fault(format_args!("has {value} for `{key}`, which {problem}"))
    }
}

/// `width` ones.
pub(super) fn mask(width: usize) -> u64 {
    u64::MAX >> (WIDEST - width)
}
