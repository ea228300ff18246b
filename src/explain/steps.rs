//! The software generator at work, one step at a time.

use std::io::Write;

use super::terminal::LINE;
use crate::error::{Result, within_limit};
use crate::gray::{self, Method};
use crate::word::Word;

const MAX_REFLECTED_WIDTH: usize = 10;

/// The codes of 1 to `width` bits.
pub(crate) fn reflections(width: usize) -> Result<Vec<Vec<u32>>> {
    within_limit("the width to show in steps", width, MAX_REFLECTED_WIDTH)?;
    (1..=width).map(|bits| gray::table(bits, Method::Reflect)).collect()
}

/// The code growing by reflection, as in the paper's Table 4.
pub(crate) fn write_reflections(width: usize, out: &mut dyn Write) -> Result<()> {
    let codes = reflections(width)?;
    let mut list = |head: &str, words: &[u32]| {
        let words: Vec<String> = words.iter().map(u32::to_string).collect();
        let (head, indent) = (format!("{head:<22}["), " ".repeat(23));
        let options = textwrap::Options::new(LINE).initial_indent(&head).subsequent_indent(&indent);
        writeln!(out, "{}]", textwrap::fill(&words.join(" "), options))
    };
    list("k = 1   start with", &codes[0])?;
    for (bits, pair) in (2..).zip(codes.windows(2)) {
        let (before, code) = (&pair[0], &pair[1]);
        let reflected: Vec<u32> = before.iter().rev().copied().collect();
        list(&format!("\nk = {bits:<3} reflect       "), &reflected)?;
        list(&format!("        add {}", before.len()), &code[before.len()..])?;
        list("        append", code)?;
    }
    writeln!(out, "\nIn binary, with the last mirror marked:")?;
    let code = &codes[width - 1];
    for (at, word) in code.iter().enumerate() {
        if at == code.len() / 2 {
            writeln!(out, "  {}", "-".repeat(width))?;
        }
        writeln!(out, "  {word:0width$b}  {word}")?;
    }
    Ok(())
}

#[derive(Clone, Copy)]
pub(crate) enum Direction {
    ToGray,
    ToBinary,
}

/// One conversion from the top bit down, as in the paper's Examples 1 and 2.
pub(crate) fn conversion(direction: Direction, given: &Word, answer: &Word) -> String {
    let (from, to, binary) = match direction {
        Direction::ToGray => ("bin", "gray", given),
        Direction::ToBinary => ("gray", "bin", answer),
    };
    let mut text = format!("{from} = {given}\n");
    for at in (0..given.width()).rev() {
        let [above, own, result] =
            [binary.bit(at + 1), given.bit(at), answer.bit(at)].map(u8::from);
        let working = match at + 1 == given.width() {
            true => format!("{from}[{at}]"),
            false => format!("bin[{}] ⊕ {from}[{at}] = {above} ⊕ {own}", at + 1),
        };
        text += &format!("  {to}[{at}] = {working} = {result}\n");
    }
    text + &format!("{to} = {answer}\n")
}
