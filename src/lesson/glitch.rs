//! Three counters in slow motion, recorded by the timed simulator.

use serde::Serialize;

use crate::circuits::Counter;
use crate::error::Result;
use crate::netlist::Netlist;
use crate::timed::{Cycle, DEFAULT_SKEW, Delays, Engine, Level, Schedule, Watch};

/// The words on an output in one step, each with its time after the clock edge. The first is the
/// old count, at time 0.
type Step = Vec<(u64, usize)>;

#[derive(Serialize)]
pub(super) struct Recordings {
    pub seed: u64,
    binary: Vec<Step>,
    naive: Vec<Step>,
    direct: Vec<Step>,
}

impl Recordings {
    /// A narrow counter may happen to have too little skew to glitch, so this takes the first seed
    /// with which the naive one does.
    pub fn new(width: usize) -> Result<Self> {
        let naive = Counter { naive: true, ..Counter::new(width).binary_out(true) }.build()?;
        let glitches = |&seed: &u64| record(&naive, "gray", seed).iter().any(|step| step.len() > 2);
        let seed = (1..100).find(glitches).expect("skew makes the naive counter glitch");
        Ok(Self {
            seed,
            binary: record(&naive, "bin", seed),
            naive: record(&naive, "gray", seed),
            direct: record(&Counter::new(width).build()?, "gray", seed),
        })
    }
}

/// Every step of a whole period.
fn record(counter: &Netlist, output: &str, seed: u64) -> Vec<Step> {
    let nets = &counter.output(output).expect("a counter's output").nets;
    let schedule = Schedule::new(counter, &Delays::default(), DEFAULT_SKEW, seed);
    let mut engine = Engine::new(counter, &schedule, Watch::Outputs);
    let inputs: Vec<u8> = counter.inputs().map(|port| (port.name == "en").into()).collect();
    let (mut cycle, mut word) = (Cycle::default(), 0);
    let step = |_| {
        engine.run(&inputs, &mut cycle);
        let edge = engine.now() - schedule.period / 2;
        let mut step = vec![(0, word)];
        for instant in cycle.instants().filter(|instant| instant[0].time >= edge) {
            for (change, bit) in instant
                .iter()
                .filter_map(|it| Some((it, nets.iter().position(|&net| net == it.net)?)))
            {
                word = word & !(1 << bit) | usize::from(change.level == Level::High) << bit;
            }
            step.push((instant[0].time - edge, word));
        }
        step.dedup_by_key(|(_, word)| *word);
        step
    };
    (0..1 << nets.len()).map(step).collect()
}
