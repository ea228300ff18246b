//! Counting with no stall, which is nearly all the work of a long check.
//!
//! It goes in *laps*. A lap first runs on one kernel that holds the claim for several cycles on
//! end, so that most values never leave the registers. That tells only whether any cycle had a
//! fault. If one did, the lap is run again a cycle at a time to find it.

use std::ops::Range;

use super::driver::Driver;
use super::report::Failure;
use super::simulation::{Run, random_lanes};
use crate::gray::Controls;
use crate::netlist::Logic;
use crate::progress::Progress;
use crate::sim::engine::{Backend, Bit, Kernel, Lanes, Program};

const UNROLLED: usize = 4;
const CALLS_PER_LAP: usize = 1 << 8;
const LAP: u64 = (UNROLLED * CALLS_PER_LAP) as u64;
/// Fewer would not repay the compiling.
const FEWEST_LAPS: u64 = 16;

pub(super) struct Count<'a> {
    driver: &'a Driver<'a>,
    inputs: Vec<Lanes>,
    down: bool,
    /// The kernel, and its values for each `x` in each cycle of a lap.
    unrolled: Option<(Kernel<Lanes>, Vec<Lanes>)>,
    progress: Progress,
}

impl<'a> Count<'a> {
    /// For `jobs` runs of `cycles` each.
    pub fn new(driver: &'a Driver, down: bool, cycles: u64, jobs: u64) -> Self {
        let inputs = driver.inputs(&Controls { enable: true, down, ..Controls::default() });
        // A lap that fails is taken back, which an array does not allow.
        let is_unrolled = cycles >= FEWEST_LAPS * LAP && !driver.simulation.storage.has_arrays();
        let unrolled = is_unrolled.then(|| unrolled(driver, &inputs));
        Self { driver, inputs, down, unrolled, progress: Progress::new("Checking", cycles * jobs) }
    }

    /// `first_cycle` says how far from reset each lane began.
    pub fn run(
        &self,
        run: &mut Run,
        cycles: Range<u64>,
        first_cycle: impl Fn(usize) -> u64,
    ) -> Result<(), Failure> {
        for start in cycles.clone().step_by(LAP as usize) {
            let lap = start..cycles.end.min(start + LAP);
            self.progress.advance(lap.end - start);
            if lap.end - start == LAP && self.passes_lap(run) {
                continue;
            }
            for cycle in lap {
                let Some(lane) = run.cycle(&self.inputs) else { continue };
                let start = if self.driver.monitor.reset_edges > 0 { "reset" } else { "power-up" };
                let name =
                    format!("counting {} from {start}", if self.down { "down" } else { "up" });
                return Err(run.failure(lane, first_cycle(lane) + cycle, name));
            }
        }
        Ok(())
    }

    /// Moves the run on by a lap if every cycle of it is fine, and else leaves it as it was.
    fn passes_lap(&self, run: &mut Run) -> bool {
        let Some((kernel, undefined)) = &self.unrolled else { return false };
        let (mut machine, state) = (kernel.machine(), run.machine.state());
        if self.driver.at_rest.iter().any(|&(place, value)| state[place] != Lanes::splat(value)) {
            return false;
        }
        machine.state().copy_from_slice(state);
        let mut troubles = [Lanes::default(); CALLS_PER_LAP];
        machine.run(undefined, &mut troubles, CALLS_PER_LAP);
        let passes = troubles.iter().all(|lanes| lanes.first_set().is_none());
        if passes {
            state.copy_from_slice(machine.state());
        }
        passes
    }
}

/// The kernel takes the reset to be over. Its output is high after a fault or a forbidden step.
fn unrolled(driver: &Driver, inputs: &[Lanes]) -> (Kernel<Lanes>, Vec<Lanes>) {
    let claim = driver.simulation.claim;
    let undefined = claim.subject.undefined_nets().count();
    let program =
        Program::new(UNROLLED * undefined, claim.model.state_bits(), |logic, choices, state| {
            let (mut state, mut cycles, mut trouble) =
                (state.to_vec(), Vec::new(), logic.constant(false));
            driver.at_rest.iter().for_each(|&(place, value)| state[place] = logic.constant(value));
            for cycle in 0..UNROLLED {
                let mut inputs: Vec<Bit> =
                    inputs.iter().map(|bit| logic.constant(bit.lane(0))).collect();
                inputs.extend(&choices[cycle * undefined..][..undefined]);
                let step = claim.step(logic, &inputs, &state);
                trouble = logic.or(&trouble, &step.is_allowed.inverted_if(true));
                cycles.push(step.nets);
                state = step.next;
            }
            // Taking a bit through all the cycles before the next leaves only the carries live.
            for (fault, net) in
                claim.faults.iter().flat_map(|it| it.nets.iter().map(move |net| (it, net)))
            {
                for nets in &cycles {
                    let shows = logic.and(&nets[fault.when.index()], &nets[net.index()]);
                    trouble = logic.or(&trouble, &shows);
                }
            }
            (vec![trouble], state)
        });
    let mut rng = fastrand::Rng::with_seed(1);
    let choices = (0..LAP as usize * undefined).map(|_| random_lanes(&mut rng)).collect();
    (Kernel::new(&program, Backend::fastest()), choices)
}
