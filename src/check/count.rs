//! Counting with no stall, which is nearly all the work of a long check.
//!
//! It goes in *laps*. A lap first runs on one kernel that holds the circuit, the model and their
//! comparison for several cycles on end, so that most values never leave the registers. That tells
//! only whether any cycle differed. If one did, the lap is run again a cycle at a time to find it.

use std::ops::Range;

use super::report::Failure;
use super::rig::{Pair, Rig, differ};
use super::track::Track;
use crate::gray::Controls;
use crate::netlist::Logic;
use crate::progress::Progress;
use crate::sim::engine::{Backend, Bit, Kernel, Lanes, Program};

const UNROLLED: usize = 4;
const CALLS_PER_LAP: usize = 1 << 8;
const LAP: u64 = (UNROLLED * CALLS_PER_LAP) as u64;
/// Fewer would not repay the compiling.
const FEWEST_LAPS: u64 = 16;

pub(super) struct Count {
    inputs: Vec<Lanes>,
    down: bool,
    unrolled: Option<Kernel<Lanes>>,
    progress: Progress,
}

impl Count {
    /// For `jobs` runs of `cycles` each.
    pub fn new(track: &Track, down: bool, cycles: u64, jobs: u64) -> Self {
        let inputs = track.inputs(&Controls { enable: true, down, ..Controls::default() });
        let unrolled = (cycles >= FEWEST_LAPS * LAP).then(|| unrolled(&track.rig, &inputs));
        Self { inputs, down, unrolled, progress: Progress::new("Checking", cycles * jobs) }
    }

    /// `first_cycle` says how far from reset each lane began.
    pub fn run(
        &self,
        pair: &mut Pair,
        cycles: Range<u64>,
        first_cycle: impl Fn(usize) -> u64,
    ) -> Result<(), Failure> {
        for start in cycles.clone().step_by(LAP as usize) {
            let lap = start..cycles.end.min(start + LAP);
            self.progress.advance(lap.end - start);
            if lap.end - start == LAP && self.passes_lap(pair) {
                continue;
            }
            for cycle in lap {
                let Some(lane) = pair.cycle(&self.inputs) else { continue };
                let run = format!("counting {} from reset", if self.down { "down" } else { "up" });
                return Err(pair
                    .mismatch(lane, first_cycle(lane) + cycle, &self.inputs)
                    .during(run));
            }
        }
        Ok(())
    }

    /// Moves the pair on by a lap if every cycle of it matches, and else leaves it as it was.
    fn passes_lap(&self, pair: &mut Pair) -> bool {
        let Some(mut machine) = self.unrolled.as_ref().map(Kernel::machine) else { return false };
        machine.state().copy_from_slice(&whole_state(pair));
        let mut differences = [Lanes::default(); CALLS_PER_LAP];
        machine.run(&[], &mut differences, CALLS_PER_LAP);
        let passes = differences.iter().all(|lanes| lanes.first_set().is_none());
        if passes {
            let (circuit, model) = machine.state().split_at(pair.circuit.state().len());
            pair.circuit.state().copy_from_slice(circuit);
            pair.model.state().copy_from_slice(model);
        }
        passes
    }
}

/// Every flip-flop, and then the model's position.
pub(super) fn whole_state(pair: &mut Pair) -> Vec<Lanes> {
    [&*pair.circuit.state(), pair.model.state()].concat()
}

fn unrolled(rig: &Rig, inputs: &[Lanes]) -> Kernel<Lanes> {
    let [circuit, model] = &rig.programs;
    let program = Program::new(0, circuit.state_bits() + model.state_bits(), |logic, _, state| {
        let inputs: Vec<Bit> = inputs.iter().map(|bit| logic.constant(bit.lane(0))).collect();
        let (stored, position) = state.split_at(circuit.state_bits());
        let mut run = |program: &Program, start: &[Bit]| {
            let (mut state, mut cycles) = (start.to_vec(), Vec::new());
            for _ in 0..UNROLLED {
                let (outputs, next) = program.inline(logic, &inputs, &state);
                cycles.push(outputs);
                state = next;
            }
            // Taking a bit through all the cycles before the next leaves only the carries live.
            let of_bit = |bit| cycles.iter().map(move |outputs: &Vec<Bit>| outputs[bit]);
            ((0..cycles[0].len()).flat_map(of_bit).collect::<Vec<_>>(), state)
        };
        let ((actual, stored), (expected, position)) = (run(circuit, stored), run(model, position));
        (vec![differ(logic, &actual, &expected)], [stored, position].concat())
    });
    Kernel::new(&program, Backend::fastest())
}
