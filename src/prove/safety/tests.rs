//! Each method alone gives what a visit to every state gives.

use std::collections::BTreeMap;

use super::merge::{Classes, merge};
use super::*;
use crate::netlist::and_xor::{Bit, Graph};
use crate::netlist::{Lanes64, Logic};
use crate::prove::Prover;
use crate::spec::Arithmetic;

const INPUTS: usize = 2;

fn limits() -> Limits {
    Prover::new().megabytes(5).limits()
}

/// Random logic beside a count, so that some faults lie deep, and with a flip-flop that is a copy.
fn random_system(rng: &mut fastrand::Rng) -> System {
    let state = rng.usize(5..9);
    let mut graph = Graph::new(INPUTS + state);
    let mut bits = graph.sources();
    let mut any = |bits: &[Bit]| bits[rng.usize(..bits.len())].inverted_if(rng.bool());
    for gate in 0..18 {
        let (a, b, c) = (any(&bits), any(&bits), any(&bits));
        bits.push(match gate % 4 {
            0 => graph.xor(&a, &b),
            1 => graph.mux(&a, &b, &c),
            _ => graph.and(&a, &b),
        });
    }
    let mut next = graph.count(&bits[INPUTS..][..3], &any(&bits), &Bit::ZERO);
    next.extend((4..state).map(|_| any(&bits[INPUTS..])));
    next.push(next[3]);
    let fault = |_| {
        let terms = (0..2).map(|_| any(&bits[INPUTS..][..state])).collect::<Vec<_>>();
        graph.all([terms, vec![any(&bits), bits[INPUTS + 2]]].concat())
    };
    let faults = (0..2).map(fault).collect();
    let value = |bit| (bit < 3 || rng.u8(..4) > 0).then(|| bit != 2 && rng.u8(..4) == 0);
    let power_up = (0..state).map(value).collect();
    System { graph, inputs: INPUTS, next, power_up, faults }
}

/// Every word, the least first.
fn words(width: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1u32 << width).map(move |word| (0..width).rev().map(|bit| word >> bit & 1 == 1).collect())
}

/// The least of the shortest runs, by a breadth-first visit to every state.
fn explore(system: &System) -> Option<Run> {
    let can_start =
        |state: &Vec<bool>| system.power_up.iter().zip(state).all(|it| *it.0 != Some(!it.1));
    let mut order: Vec<Vec<bool>> = words(system.next.len()).filter(can_start).collect();
    let empty = |start: &Vec<bool>| Run { start: start.clone(), steps: vec![], is_shortest: true };
    let mut runs: BTreeMap<_, _> = order.iter().map(|it| (it.clone(), empty(it))).collect();
    let mut at = 0;
    while let Some(state) = order.get(at).cloned() {
        for inputs in words(system.inputs) {
            let sources: Vec<u64> = inputs.iter().chain(&state).map(|&it| it.into()).collect();
            let nodes = system.graph.evaluate(&mut Lanes64, &sources, 0..system.graph.nodes.len());
            let value = |bit: &Bit| bit.value(&mut Lanes64, &nodes) & 1 == 1;
            let (mut run, next) = (runs[&state].clone(), system.next.iter().map(value).collect());
            run.steps.push(inputs);
            if system.faults.iter().any(value) {
                return Some(run);
            }
            runs.entry(next).or_insert_with_key(|next| {
                order.push(next.clone());
                run
            });
        }
        at += 1;
    }
    None
}

fn for_random_systems(count: usize, test: impl Fn(&System, &Part, Option<Run>)) {
    let (mut rng, mut safe, mut deep) = (fastrand::Rng::with_seed(count as u64), 0, 0);
    for _ in 0..count {
        let system = random_system(&mut rng);
        let run = explore(&system);
        safe += usize::from(run.is_none());
        deep += usize::from(run.as_ref().is_some_and(|it| it.steps.len() > 3));
        test(&system, &Part::of(&system, &[]), run);
    }
    assert!(safe > count / 10 && deep > count / 10, "{safe} are safe, and {deep} fail late");
}

#[test]
fn bounded_search_gives_the_least_shortest_run_within_its_bound() {
    for_random_systems(400, |system, part, run| {
        let steps = run.as_ref().map_or(12, |it| it.steps.len());
        let within = |steps| bounded::search(&part.system, steps, limits()).unwrap();
        assert_eq!(within(steps).map(|it| part.widen(system, &it)), run);
        assert_eq!(within(steps - 1), None);
    });
}

#[test]
fn the_diagrams_give_the_least_shortest_run() {
    for_random_systems(150, |system, part, run| {
        assert_eq!(
            diagrams::search(part, limits()).unwrap().map(|it| part.widen(system, &it)),
            run
        );
    });
}

#[test]
fn pdr_proves_just_the_safe_systems_and_its_runs_replay() {
    for_random_systems(1000, |system, part, run| {
        let found = pdr::search(&part.system, limits()).unwrap().expect("its invariant holds");
        assert_eq!(found.map(|it| system.fails_in(&part.widen(system, &it))), run.map(|_| true));
    });
}

#[test]
fn random_runs_replay() {
    for_random_systems(100, |system, part, run| {
        if run.is_some() {
            let found = random::search(&part.system, limits()).unwrap().unwrap();
            assert!(system.fails_in(&part.widen(system, &found)));
        }
    });
}

#[test]
fn merging_changes_no_run_however_bad_the_guess() {
    let proved = std::cell::Cell::new(0);
    for_random_systems(300, |system, _, run| {
        for depth in 1..4 {
            let merged = merge(system, Classes::undivided(system), depth, limits()).unwrap();
            assert_eq!(explore(&merged), run);
            proved.set(proved.get() + usize::from(merged.faults == [Bit::ZERO]));
        }
    });
    assert!(proved.get() > 100, "{proved:?}");
}

#[test]
fn the_race_gives_the_same_run_whoever_wins() {
    for_random_systems(60, |system, _, run| {
        for threads in [1, 2] {
            assert_eq!(find_run(system, &[], Limits { threads, ..limits() }), Ok(run.clone()));
        }
    });
}

#[test]
fn the_second_check_refuses_each_kind_of_false_invariant() {
    // A token passes between `a` and `b`, and `c` follows `d`, which stays low.
    let mut graph = Graph::new(4);
    let [a, b, c, d] = graph.sources()[..] else { unreachable!() };
    let both = graph.and(&a, &b);
    let (faults, power_up) = (vec![graph.or(&both, &c)], [true, false, false, false].map(Some));
    let system =
        System { graph, inputs: 0, next: vec![b, a, d, d], power_up: power_up.into(), faults };
    let holds = |cubes: &[pdr::Cube]| pdr::is_invariant(&system, cubes, limits()).unwrap();
    assert!(holds(&[vec![a, b], vec![c], vec![d]]));
    assert!(!holds(&[vec![a], vec![b], vec![c], vec![d]]), "it misses power-up");
    assert!(!holds(&[vec![a, b], vec![c]]), "a step leaves it");
    assert!(!holds(&[vec![c], vec![d]]), "it has a fault");
}
