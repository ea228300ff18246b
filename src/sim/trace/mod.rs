//! What a simulation writes, streamed cycle by cycle.
//!
//! A *row* is a cycle's input or output bits, port by port and least significant first. Each is a
//! byte: 0, 1, or [`UNKNOWN`].

mod recorder;
mod summary;
mod text;
mod vcd;
mod waveform;

pub(crate) use recorder::{Printer, Recorder};
pub(crate) use summary::{Summary, write_summary};
pub(crate) use text::{Format, Text};
pub(crate) use vcd::{Signal, Vcd};
pub(crate) use waveform::Waveform;

use crate::netlist::Port;
use crate::word::Word;

/// An `x`, which only a timed simulation gives.
const UNKNOWN: u8 = 2;

fn digit(bit: u8) -> u8 {
    std::hint::select_unpredictable(bit < UNKNOWN, b'0' | bit, b'x')
}

/// A word for each of `ports`, from the start of a row.
pub(crate) fn words<'a>(ports: impl Iterator<Item = &'a Port>, row: &[u8]) -> Vec<Word> {
    let mut bits = row.iter().map(|&bit| bit == 1);
    ports.map(|port| Word::from_bits(bits.by_ref().take(port.width()))).collect()
}

fn row(words: &[Word]) -> Vec<u8> {
    words.iter().flat_map(Word::bits).map(u8::from).collect()
}

/// Appends a number, several times faster than `write!`.
fn push_decimal(text: &mut Vec<u8>, mut number: u64) {
    let mut digits = [0; 20];
    let mut start = digits.len();
    while number > 0 || start == digits.len() {
        start -= 1;
        digits[start] = b'0' + (number % 10) as u8;
        number /= 10;
    }
    text.extend_from_slice(&digits[start..]);
}
