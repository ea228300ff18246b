//! Whatever the samples say, only a system that is safe is shown to be.

use super::{Atoms, Learner, Samples, Space, System};
use crate::netlist::and_xor::{Bit, Graph};
use crate::netlist::{Lanes64, Logic};
use crate::prove::Prover;
use crate::prove::bdd::{Bdds, functions};

const INPUTS: usize = 2;
const BITS: usize = 6;

fn random_system(rng: &mut fastrand::Rng) -> System {
    let mut graph = Graph::new(INPUTS + BITS);
    let mut bits = graph.sources();
    let mut any = |bits: &[Bit]| bits[rng.usize(..bits.len())].inverted_if(rng.bool());
    for gate in 0..16 {
        let (a, b) = (any(&bits), any(&bits));
        bits.push(if gate % 4 == 0 { graph.xor(&a, &b) } else { graph.and(&a, &b) });
    }
    let next = (0..BITS).map(|_| any(&bits[INPUTS..])).collect();
    let [a, b, c] = [(); 3].map(|()| any(&bits[INPUTS..][..BITS]));
    let both = graph.and(&a, &b);
    let faults = vec![graph.and(&both, &c)];
    let power_up = (0..BITS).map(|bit| (bit > 0).then_some(false)).collect();
    System { graph, inputs: INPUTS, next, power_up, faults }
}

/// The reachable states, and whether a fault shows in any.
fn explore(system: &System) -> (Vec<u64>, bool) {
    let (mut states, mut is_wrong, mut at) = (vec![0, 1], false, 0);
    while let Some(&state) = states.get(at) {
        for inputs in 0..1 << INPUTS {
            let sources: Vec<u64> =
                (0..INPUTS + BITS).map(|it| (state << INPUTS | inputs) >> it & 1).collect();
            let nodes = system.graph.evaluate(&mut Lanes64, &sources, 0..system.graph.nodes.len());
            let value = |bit: &Bit| bit.value(&mut Lanes64, &nodes) & 1;
            is_wrong |= value(&system.faults[0]) == 1;
            let next = system.next.iter().rev().fold(0, |word, bit| word << 1 | value(bit));
            states.extend(Some(next).filter(|it| !states.contains(it)));
        }
        at += 1;
    }
    (states, is_wrong)
}

#[test]
fn the_verdict_is_that_of_a_full_search_however_few_the_samples() {
    let (mut rng, mut counts) = (fastrand::Rng::with_seed(1), [0; 2]);
    for _ in 0..300 {
        let system = random_system(&mut rng);
        let (states, is_wrong) = explore(&system);
        let mut samples = Samples::new(BITS);
        states.iter().take(rng.usize(1..4)).for_each(|&state| samples.add(&[state]));

        let limits = Prover::new().megabytes(1).limits();
        let bdds = &mut Bdds::new(limits).unwrap();
        let mut controls = bdds.variables(&[(); INPUTS + BITS]);
        let sources = functions(&controls);
        let bits = controls.split_off(rng.usize(..=INPUTS + BITS)).into_iter().zip(0..).collect();
        let atoms = Atoms { now: system.state(), next: system.next.clone() };
        let mut learner = Learner::new(&system, &atoms, bdds, Space { sources, controls, bits });
        assert_eq!(learner.is_safe(samples, BITS), Ok(!is_wrong));
        counts[usize::from(is_wrong)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}
