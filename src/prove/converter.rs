//! Converters equal the paper's equations.
//!
//! A pipeline of K stages is run for K cycles from a state that is left free. If its output is then
//! right whatever that state was, it is right in every cycle from the Kth on.

use super::bdd::{Bdd, Bdds, functions};
use super::proof::{Finding, Limits, Stop};
use super::replay::Replay;
use crate::gray;
use crate::netlist::{Clocking, Logic, Netlist};
use crate::symbolic::{Words, on_port};
use crate::word::Word;

struct Claim {
    output: &'static str,
    equations: &'static str,
    symbolic: fn(&mut Bdds, &[Bdd]) -> Vec<Bdd>,
    concrete: fn(&Word) -> Word,
    latency: usize,
}

pub(super) fn prove_encoder(netlist: &Netlist, limits: Limits) -> Result<Finding, Stop> {
    let (symbolic, concrete) = (Bdds::gray_of, gray::encode);
    prove(
        netlist,
        &Claim { output: "gray", equations: "(1) to (3)", symbolic, concrete, latency: 0 },
        limits,
    )
}

pub(super) fn prove_decoder(
    netlist: &Netlist,
    latency: usize,
    limits: Limits,
) -> Result<Finding, Stop> {
    let (symbolic, concrete) = (Bdds::binary_of, gray::decode);
    prove(
        netlist,
        &Claim { output: "bin", equations: "(7) to (10)", symbolic, concrete, latency },
        limits,
    )
}

fn prove(netlist: &Netlist, claim: &Claim, limits: Limits) -> Result<Finding, Stop> {
    if first_fault(netlist, claim, None, claim.latency + 1, limits)?.is_none() {
        let (width, equations) = (netlist.input_nets().count(), claim.equations);
        let timing = match claim.latency {
            0 => String::new(),
            cycles => format!(", with a latency of {cycles} from any state"),
        };
        let grounds = format!(
            "It equals the paper's equations {equations} for all 2^{width} inputs{timing}."
        );
        return Ok(Finding::Proved(grounds));
    }
    // The free state that failed may be one that never occurs.
    let (start, cycles) = (netlist.start_state(), 2 * claim.latency + 2);
    let Some(inputs) = first_fault(netlist, claim, Some(&start), cycles, limits)? else {
        let why = format!("it fails from a state that it does not reach within {cycles} cycles");
        return Ok(Finding::Undecided(why));
    };
    let mut replay = Replay::new(netlist, &start);
    for (cycle, bits) in inputs.iter().enumerate() {
        if cycle > 0 {
            replay.simulator.step();
        }
        replay.apply_to_all(bits);
    }
    let converted = Word::from_bits(inputs[inputs.len() - 1 - claim.latency].iter().copied());
    let fault = replay.mismatch(claim.output, &(claim.concrete)(&converted));
    Ok(replay.conclude(fault, Vec::new()))
}

/// The inputs of each cycle up to the first wrong output. Without `start`, any state may be first.
fn first_fault(
    netlist: &Netlist,
    claim: &Claim,
    start: Option<&[bool]>,
    cycles: usize,
    limits: Limits,
) -> Result<Option<Vec<Vec<bool>>>, Stop> {
    let bdds = &mut Bdds::new(limits);
    let mut state = match start {
        Some(start) => start.iter().map(|&bit| bdds.constant(bit)).collect(),
        None => functions(&bdds.variables(&vec![(); netlist.state_bits()])),
    };
    let width = netlist.input_nets().count();
    let output = netlist.output(claim.output).expect("the ports were checked");
    let mut inputs = Vec::new();
    for cycle in 0..cycles {
        // With bit 0 nearest the root, each bit of a decoder adds one node to the bit above it.
        inputs.push(bdds.variables(&vec![(); width]));
        let step = netlist.step(bdds, &functions(&inputs[cycle]), &state, Clocking::All);
        state = step.next;
        let Some(then) = cycle.checked_sub(claim.latency) else { continue };
        let expected = (claim.symbolic)(bdds, &functions(&inputs[then]));
        for (actual, expected) in on_port(output, &step.nets).iter().zip(&expected) {
            let wrong = bdds.xor(actual, expected);
            if let Some(valuation) = bdds.pick(&wrong)? {
                return Ok(Some(inputs.iter().map(|word| valuation.of(word)).collect()));
            }
        }
    }
    Ok(None)
}
