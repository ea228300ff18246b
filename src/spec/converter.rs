//! A converter equals the paper's equations, as many cycles late as it has stages.

use super::Arithmetic;
use super::claim::{Claim, Shape};
use super::model::Model;
use crate::error::Result;
use crate::netlist::{Builder, Net};
use crate::text::counted;

pub(super) fn encoder(model: Model, latency: usize) -> Result<Claim> {
    claim(model, ["bin", "gray", "(1) to (3)"], Builder::gray_of, latency)
}

pub(super) fn decoder(model: Model, latency: usize) -> Result<Claim> {
    claim(model, ["gray", "bin", "(7) to (10)"], Builder::binary_of, latency)
}

fn claim(
    mut model: Model,
    [input, output, equations]: [&str; 3],
    convert: fn(&mut Builder, &[Net]) -> Vec<Net>,
    latency: usize,
) -> Result<Claim> {
    let (mut word, mut is_due) = (model.input(input), model.b.constant(true));
    for _ in 0..latency {
        word = word
            .iter()
            .map(|&bit| model.b.add(model.flip_flop(bit).with_power_up(false)))
            .collect();
        is_due = model.b.add(model.flip_flop(is_due).with_power_up(false));
    }
    let expected = convert(&mut model.b, &word);
    model.expect(output, expected, is_due);
    let timing = match latency {
        0 => String::new(),
        cycles => format!(", with a latency of {}", counted(cycles, "cycle")),
    };
    let statement = format!(
        "It equals the paper's equations {equations} for all 2^{} inputs{timing}.",
        word.len()
    );
    model.finish(statement, Shape::Converter { latency }, is_due, is_due)
}
