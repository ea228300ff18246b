//! Scripts for the testbench of a circuit that has vectors, or no specification at all.
//!
//! Our simulator gives every flip-flop a start value, but in HDL one without a power-up value starts
//! unknown. So a script first resets the circuit, follows what is still unknown in three-valued
//! logic, and expects nothing of the bits that depend on it.

use super::hdl_model::HdlModel;
use super::rows::Vectors;
use crate::error::{Error, Result};
use crate::netlist::{Direction, Edge, Netlist};
use crate::sim::stimulus::{Stimulus, reset_levels};
use crate::spec::script::{Expected, Row, Script};
use crate::word::Word;

/// Enough to flush the deepest pipeline that is built.
const LONGEST_RESET: usize = 64;
const RANDOM_CYCLES: u64 = 256;
/// Up to here, a combinational circuit gets every input.
const WIDEST_EXHAUSTIVE: usize = RANDOM_CYCLES.ilog2() as usize;

pub(crate) struct Bench {
    pub script: Script,
    /// How many expected values were left out, in whole or in part, because the HDL's are unknown.
    pub left_out: usize,
}

/// A script that expects what the file does.
pub(crate) fn from_vectors(vectors: &Vectors) -> Result<Bench> {
    let netlist = vectors.netlist;
    let mut writer = Writer::new(netlist);
    let (mut was_high, mut earlier) = (false, Vec::new());
    for row in &vectors.rows {
        if row.restarts {
            writer.restart();
            was_high = false;
        }
        let (mut inputs, mut clocks, mut expected) = (Vec::new(), Vec::new(), Vec::new());
        for (port, bits) in vectors.ports(row) {
            match port.direction {
                Direction::Output => expected.extend(bits),
                _ if netlist.is_clock(port) => clocks.push(bits[0]),
                _ => inputs.push(Word::from_bits(bits.iter().map(|&bit| bit == Some(true)))),
            }
        }
        if vectors.drives_clocks {
            let (level, ends_high) = (clocks[0], clocks[0] == Some(true));
            if clocks.iter().any(|&it| it != level) || writer.has_falling_edges && ends_high {
                return Err(Error::invalid(
                    "a testbench pulses its clocks together, so it cannot follow clock columns \
                     that differ, or that part a rising edge from a falling one that acts",
                ));
            }
            if !std::mem::replace(&mut was_high, ends_high) && level != Some(false) {
                let sampled = if vectors.ticks { &earlier } else { &inputs };
                writer.play(sampled.clone(), |_, _| None, true);
            }
            earlier.clone_from(&inputs);
        }
        writer.play(inputs, |bit, _| expected[bit], !vectors.drives_clocks);
    }
    writer.finish("It applies the vectors, and expects the outputs that they give.")
}

/// A script that expects the netlist's own outputs, and so tests only that the HDL agrees with it.
pub(crate) fn from_random_inputs(netlist: &Netlist) -> Result<Bench> {
    let bits = netlist.input_nets().count();
    let (stimulus, cycles, coverage) = match netlist.is_sequential() || bits > WIDEST_EXHAUSTIVE {
        true => (Stimulus::random(netlist, 1), RANDOM_CYCLES, "random inputs"),
        false => (Stimulus::in_order(netlist), 1 << bits, "every input"),
    };
    let mut writer = Writer::new(netlist);
    (0..cycles).for_each(|cycle| writer.play(stimulus.at(cycle), |_, simulated| simulated, true));
    writer.finish(&format!("It applies {coverage}, and expects the simulator's outputs."))
}

struct Writer<'a> {
    netlist: &'a Netlist,
    has_falling_edges: bool,
    /// Its state has the bits in which the HDL is known to agree with our simulator.
    hdl: HdlModel,
    rows: Vec<Row>,
    left_out: usize,
}

impl<'a> Writer<'a> {
    fn new(netlist: &'a Netlist) -> Self {
        let hdl = HdlModel::new(netlist);
        let has_falling_edges = netlist.flip_flops().any(|(_, cell)| cell.edge == Edge::Falling);
        let mut writer = Self { netlist, has_falling_edges, hdl, rows: Vec::new(), left_out: 0 };
        writer.restart();
        writer
    }

    /// Holds the resets, with the other inputs at 0, while that brings the start state nearer.
    fn restart(&mut self) {
        let netlist = self.netlist;
        let (start, resets) = (self.hdl.start_state(), reset_levels(netlist));
        let agreement = |state: &[Option<bool>]| {
            state.iter().zip(&start).filter(|&(&bit, &wanted)| bit == Some(wanted)).count()
        };
        let inputs: Vec<Word> = (netlist.inputs())
            .map(|port| Word::from_bits(port.nets.iter().map(|net| resets.get(net) == Some(&true))))
            .collect();
        let mut remark = Some("Go to the start state.");
        for _ in 0..LONGEST_RESET {
            let (_, next) = self.hdl.cycle(&known(&inputs), true);
            if agreement(&next) <= agreement(self.hdl.state()) {
                break;
            }
            self.hdl.set_state(next);
            let expected = vec![None; netlist.outputs().count()];
            self.rows.push(Row {
                remark: remark.take(),
                inputs: inputs.clone(),
                expected,
                clocked: true,
            });
        }
        let bits = self.hdl.state().iter().zip(start);
        self.hdl.set_state(bits.map(|(bit, wanted)| bit.filter(|&bit| bit == wanted)).collect());
    }

    /// `expect` takes the place of an output bit and its simulated value.
    fn play(
        &mut self,
        inputs: Vec<Word>,
        expect: impl Fn(usize, Option<bool>) -> Option<bool>,
        clocked: bool,
    ) {
        let (nets, next) = self.hdl.cycle(&known(&inputs), clocked);
        let mut places = 0..;
        let mut expected = Vec::new();
        for port in self.netlist.outputs() {
            let simulated = port.nets.iter().map(|net| nets[net.index()]);
            let pairs: Vec<_> =
                simulated.zip(&mut places).map(|(bit, place)| (bit, expect(place, bit))).collect();
            self.left_out += usize::from(pairs.iter().any(|pair| matches!(pair, (None, Some(_)))));
            let bits = || pairs.iter().map(|&(simulated, wanted)| simulated.and(wanted));
            let value = Word::from_bits(bits().map(|bit| bit == Some(true)));
            let care = Word::from_bits(bits().map(|bit| bit.is_some()));
            expected.push(bits().any(|bit| bit.is_some()).then_some(Expected { value, care }));
        }
        self.hdl.set_state(next);
        self.rows.push(Row { remark: None, inputs, expected, clocked });
    }

    fn finish(self, about: &str) -> Result<Bench> {
        if self.rows.iter().flat_map(|row| &row.expected).all(Option::is_none) {
            return Err(Error::invalid(
                "the testbench would check nothing: no output has an expected value, or all depend \
                 on storage with neither a reset nor a power-up value",
            ));
        }
        Ok(Bench {
            script: Script { about: about.to_owned(), rows: self.rows },
            left_out: self.left_out,
        })
    }
}

fn known(words: &[Word]) -> Vec<Option<bool>> {
    words.iter().flat_map(Word::bits).map(Some).collect()
}
