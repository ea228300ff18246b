//! Containers for serde that keep the file's order, borrow its text and respect the limits.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smallvec::SmallVec;

use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::limits::NETS;

/// Parses `text`, and places any error in it.
pub(in crate::import) fn deserialize<'a, T: Deserialize<'a>>(text: &'a str) -> Parsed<T> {
    serde_json::from_str(text).map_err(|error| {
        let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
        let rest = &line[line.floor_char_boundary(error.column())..];
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let cause = cause[..cause.floor_char_boundary(300)].replace(char::is_control, " ");
        Fault::at(rest, format!("bad JSON: {cause}"))
    })
}

/// A string that stays a slice of the file, and so has a [`Spot`], unless it has escapes.
#[derive(Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
pub(in crate::import) struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Self(text.into())
    }
}

impl From<String> for Text<'_> {
    fn from(text: String) -> Self {
        Self(text.into())
    }
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// An array. Most are the pins of one gate, and need no allocation.
pub(in crate::import) struct List<T>(pub SmallVec<[T; 2]>);

impl<T: Serialize> Serialize for List<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&self.0)
    }
}

/// An object.
#[derive(PartialEq, Eq, Hash)]
pub(in crate::import) struct Entries<'a, T>(pub Vec<(Text<'a>, T)>);

impl<T> Default for Entries<'_, T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

fn collect<T, Items: Default + Extend<T> + Deref<Target = [T]>, E: serde::de::Error>(
    mut next: impl FnMut() -> Result<Option<T>, E>,
) -> Result<Items, E> {
    let mut items = Items::default();
    while let Some(item) = next()? {
        NETS.check(items.len() + 1, Spot::NOWHERE).map_err(|fault| E::custom(fault.message))?;
        items.extend([item]);
    }
    Ok(items)
}

struct Collector<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Collector<List<T>> {
    type Value = List<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<List<T>, A::Error> {
        collect(|| array.next_element()).map(List)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Collector::<Self>(PhantomData))
    }
}

/// Reads an object whose values are each a `Raw`.
struct Converter<'a, Raw, F>(F, PhantomData<(Text<'a>, Raw)>);

impl<'de: 'a, 'a, Raw: Deserialize<'de>, T, F: FnMut(Raw) -> T> Visitor<'de>
    for Converter<'a, Raw, F>
{
    type Value = Entries<'a, T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<Self::Value, A::Error> {
        collect(|| Ok(object.next_entry()?.map(|(key, raw)| (key, self.0(raw))))).map(Entries)
    }
}

impl<'a, T> Entries<'a, T> {
    /// Converts each value as soon as it is read.
    pub fn converted<'de: 'a, D: Deserializer<'de>, Raw: Deserialize<'de>>(
        deserializer: D,
        convert: impl FnMut(Raw) -> T,
    ) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Converter(convert, PhantomData))
    }
}

impl<'de: 'a, 'a, T: Deserialize<'de>> Deserialize<'de> for Entries<'a, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::converted(deserializer, |value| value)
    }
}
