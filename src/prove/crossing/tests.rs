//! The builder's invariant is held to the search of every state, on blocks with one cell changed.

use super::{exhaustive, ring};
use crate::circuits::{Circuit, Fifo, ResetKind, Synchroniser};
use crate::prove::Prover;
use crate::prove::tests::mutants;
use crate::spec::{Claim, Finding, Method, Shape, Subject, Verdict};

/// Counts the claims that it proves, and those that it does not.
fn compare(claim: &Claim, tally: &mut [usize; 2]) -> Finding {
    let limits = Prover::new().megabytes(100).limits();
    let Shape::Crossing(monitor) = &claim.shape else { unreachable!() };
    let is_inductive =
        ring::is_inductive(claim, monitor, std::sync::mpsc::channel().0, limits).unwrap();
    if is_inductive {
        let truth = exhaustive::search(claim, monitor, limits).unwrap();
        assert_eq!(truth.verdict, Verdict::Proved, "{:?}", claim.subject);
    }
    tally[usize::from(!is_inductive)] += 1;
    Finding::undecided("it is only counted")
}

#[test]
fn the_builders_invariant_proves_no_wrong_block() {
    let fifo = Fifo::new(2, 3).levels(true).almost_full(2);
    for circuit in [Circuit::from(fifo), Fifo::new(2, 2).into(), Synchroniser::new(3).into()] {
        let (netlist, mut tally) = (circuit.build().unwrap(), [0; 2]);
        let mut mutants = mutants(&netlist);
        fastrand::Rng::with_seed(1).shuffle(&mut mutants);
        for mutant in mutants.into_iter().take(60).chain([netlist]) {
            _ = Subject::new(mutant, circuit.clone()).and_then(|subject| {
                subject.judge(Method::Proof, None, |claim, _| Ok(compare(claim, &mut tally)))
            });
        }
        assert!(tally[0] > 0 && tally[1] > 20, "{circuit:?}: {tally:?}");
    }
}

/// The search of every state needs no lemma, so it vouches for the interlock by itself.
#[test]
fn both_methods_prove_a_safe_reset() {
    let fifo = Fifo::new(1, 2).safe_reset(true);
    let sync = Synchroniser::new(2).safe_reset(true).reset(ResetKind::Async);
    for circuit in [Circuit::from(fifo), sync.into()] {
        let mut tally = [0; 2];
        let subject = Subject::built_in(circuit).unwrap();
        subject.judge(Method::Proof, None, |claim, _| Ok(compare(claim, &mut tally))).unwrap();
        assert_eq!(tally, [1, 0]);
    }
}
