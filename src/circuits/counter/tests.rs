//! What the manual says of each architecture after a flipped flip-flop.

use super::{Counter, CounterArch};
use crate::gray;
use crate::sim::Simulator;
use crate::word::Word;

const WIDTH: usize = 12;

/// Flips `register` in mid-count. Gives how far each step moves the index, from the second on.
fn steps_after_upset(arch: CounterArch, register: &str) -> Vec<i64> {
    let netlist = Counter::new(WIDTH).arch(arch).init(1000).build().unwrap();
    let mut sim = Simulator::new(&netlist);
    sim.set("en", &Word::from_bool(true)).unwrap();
    let net = netlist.find(register);
    let held = sim.value(net);
    sim.force(net, !held);
    let mut next_index = || {
        sim.step();
        gray::decode(&sim.get("gray").unwrap()).to_u64().unwrap() as i64
    };
    let indices: Vec<i64> = (0..300).map(|_| next_index()).collect();
    indices.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

#[test]
fn an_upset_reverses_the_parity_counter_and_not_the_others() {
    for (arch, registers, direction) in [
        (CounterArch::Minimal, ["gray[0]", "gray[7]"], 1),
        (CounterArch::TwoStage, ["count[5]", "gray[7]"], 1),
        (CounterArch::Parity, ["odd", "gray[7]"], -1),
    ] {
        for register in registers {
            assert_eq!(steps_after_upset(arch, register), [direction; 299], "{arch:?} {register}");
        }
    }
}

#[test]
fn after_an_upset_the_look_ahead_counter_settles_into_either_direction() {
    let netlist = Counter::new(WIDTH).build().unwrap();
    let mut directions = std::collections::BTreeSet::new();
    for (register, _) in netlist.flip_flops() {
        let mut steps =
            steps_after_upset(CounterArch::Lookahead, &netlist.label(register)).split_off(8);
        steps.iter_mut().for_each(|step| *step = step.rem_euclid(1 << WIDTH));
        steps.dedup();
        directions.insert(steps);
    }
    assert!(directions.into_iter().eq([[1], [(1 << WIDTH) - 1]]));
}
