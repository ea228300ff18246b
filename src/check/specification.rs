//! Gates that were made from a specification, against it in every state and on every input.

use rustc_hash::FxHashSet;

use crate::error::{Result, within_limit};
use crate::netlist::{Clocking, Logic, Maybe, Net, Netlist, Port, TernaryLanes};
use crate::sim::stimulus::counting;
use crate::spec::{Caveats, Counterexample, Finding, Method, Outcome, assignments};
use crate::text::counted;
use crate::word::Word;

const MOST_INPUTS: usize = 16;

/// The two have the same ports, in the same order. Where `specification` gives `x`, anything is right.
pub(crate) fn against_specification(netlist: &Netlist, specification: &Netlist) -> Result<Outcome> {
    let inputs = netlist.input_nets().count();
    within_limit("the number of input bits to try", inputs, MOST_INPUTS)?;
    let statement = match netlist.is_sequential() {
        true => format!(
            "It follows its state table under all 2^{inputs} inputs, in each state that it reaches."
        ),
        false => format!("It equals its specification for all 2^{inputs} inputs."),
    };
    let finding = match compare([netlist, specification], inputs) {
        Ok(states) => {
            let cases = counted(states << inputs, "case");
            Finding {
                is_exhaustive: true,
                ..Finding::holds(format!(", in all {cases}."), std::slice::from_ref(&statement))
            }
        }
        Err(fault) => Finding::fails_by(Counterexample { fault, ..Counterexample::default() }),
    };
    let (name, caveats) = (netlist.name().to_owned(), Caveats::default());
    Ok(Outcome {
        name,
        method: Method::Check,
        statement,
        claim: None,
        finding,
        caveats,
        crossings: None,
    })
}

/// Gives the number of states, or the first difference.
fn compare(both: [&Netlist; 2], inputs: usize) -> Result<usize, String> {
    let start = both.map(Netlist::start_state);
    let (mut seen, mut waiting) = (FxHashSet::from_iter([start.clone()]), vec![start]);
    while let Some(states) = waiting.pop() {
        for block in 0..(1_u64 << inputs).div_ceil(64) {
            let applied: Vec<Maybe> =
                (0..inputs).map(|bit| Maybe::known(counting(bit, block))).collect();
            let steps = [0, 1].map(|side| {
                let state = states[side].iter().map(|&bit| TernaryLanes.constant(bit));
                both[side].step(&mut TernaryLanes, &applied, &Vec::from_iter(state), Clocking::All)
            });
            for lane in 0..64.min(1 << inputs) {
                let value = |side: usize, net: &Net| steps[side].nets[net.index()].lane(lane);
                for (port, wanted) in both[0].outputs().zip(both[1].outputs()) {
                    let mut bits = port.nets.iter().zip(&wanted.nets);
                    if let Some(bit) = bits.position(|(own, wanted)| {
                        value(1, wanted).is_some_and(|it| value(0, own) != Some(it))
                    }) {
                        let word = |port: &Port| {
                            (
                                port.name.clone(),
                                Word::from_bits(
                                    port.nets.iter().map(|net| value(0, net) == Some(true)),
                                ),
                            )
                        };
                        let ports: Vec<_> =
                            both[0].inputs().chain(both[0].outputs()).map(word).collect();
                        return Err(format!(
                            "{} is wrong with {}",
                            port.bit_name(bit).escape_debug(),
                            assignments(&ports)
                        ));
                    }
                }
                let next = [0, 1].map(|side| {
                    steps[side].next.iter().map(|it| it.lane(lane) == Some(true)).collect()
                });
                if seen.insert(next.clone()) {
                    waiting.push(next);
                }
            }
        }
    }
    Ok(seen.len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuits::Sequence;
    use crate::netlist::{Cell, FlipFlopKind};
    use crate::prove::Prover;
    use crate::spec::Verdict;

    #[test]
    fn it_and_the_prover_catch_each_stuck_gate_of_a_counter() {
        let sequence = Sequence::new([0, 1, 3, 2, 6, 7, 5, 4]).flip_flop(FlipFlopKind::Jk);
        let (netlist, table) = (sequence.build().unwrap(), sequence.specification().unwrap());
        let verdicts = |it: &Netlist| {
            [
                against_specification(it, &table).unwrap().verdict(),
                Prover::new().equal(it, &table).unwrap().verdict(),
            ]
        };
        assert_eq!(verdicts(&netlist), [Verdict::Proved; 2]);
        for net in netlist.nets().filter(|&net| matches!(netlist.cell(net), Cell::Gate(_))) {
            let stuck = netlist.with_cell(net, Cell::Const(false)).unwrap();
            assert_eq!(verdicts(&stuck), [Verdict::Refuted; 2], "{}", netlist.label(net));
        }
    }
}
