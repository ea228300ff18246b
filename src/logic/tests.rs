//! The minimiser against brute force, and each form against its table.

use clap::ValueEnum;

use super::*;
use crate::netlist::{Builder, Cell, GateKind, Net, Netlist, Ternary};

type Cost = (usize, usize);

fn random_table(variables: usize, rng: &mut fastrand::Rng) -> Vec<Option<bool>> {
    let (open, ones) = (rng.u8(..5), rng.u8(2..9));
    (0..1 << variables).map(|_| (rng.u8(..10) >= open).then(|| rng.u8(..10) < ones)).collect()
}

/// Every table of up to 3 variables, and some of 4.
fn small_tables() -> impl Iterator<Item = Vec<Option<bool>>> {
    let of = |variables: u32| {
        let value = |code: usize, row| [Some(false), Some(true), None][code / 3_usize.pow(row) % 3];
        let table = move |code| (0..1 << variables).map(|row| value(code, row)).collect();
        (0..3_usize.pow(1 << variables)).map(table)
    };
    let mut rng = fastrand::Rng::with_seed(1);
    (0..=3).flat_map(of).chain((0..1500).map(move |_| random_table(4, &mut rng)))
}

fn checked_cost(table: &Table, products: &[Cube]) -> Cost {
    for (row, &value) in table.iter().enumerate() {
        assert_ne!(Some(!products.iter().any(|cube| cube.covers(row))), value, "row {row}");
    }
    (products.len(), products.iter().map(|cube| cube.literal_count()).sum())
}

/// Every product that covers no 0, with a bit for each row that it covers.
fn implicants(table: &Table) -> Vec<(Cube, u32)> {
    let rows = table.len();
    let cubes = (0..rows).flat_map(|care| (0..rows).map(move |value| Cube { care, value }));
    (cubes.filter(|cube| cube.value & !cube.care == 0))
        .map(|cube| (cube, (0..rows).filter(|&row| cube.covers(row)).map(|row| 1 << row).sum()))
        .filter(|(_, bits)| bits & bits_at(table, Some(false)) == 0)
        .collect()
}

fn bits_at(table: &Table, value: Option<bool>) -> u32 {
    rows_at(table, value).map(|row| 1 << row).sum()
}

/// Every cheapest sum. It tries each implicant for the first 1 that is left, with ever more products.
fn brute_force(table: &Table) -> Vec<Vec<Cube>> {
    let implicants = implicants(table);
    let mut sums = vec![(Vec::new(), bits_at(table, Some(true)))];
    while sums.iter().all(|(_, left)| *left != 0) {
        let longer = sums.iter().flat_map(|(sum, left): &(Vec<Cube>, u32)| {
            let fitting = implicants.iter().filter(|it| it.1 >> left.trailing_zeros() & 1 == 1);
            fitting.map(move |&(cube, bits)| ([&sum[..], &[cube]].concat(), left & !bits))
        });
        sums = longer.collect();
    }
    let mut sums: Vec<_> = sums.into_iter().filter(|it| it.1 == 0).map(|it| it.0).collect();
    let least = sums.iter().map(|sum| checked_cost(table, sum)).min();
    sums.retain(|sum| Some(checked_cost(table, sum)) == least);
    sums.iter_mut().for_each(|sum| sum.sort_by_key(Cube::place));
    sums.sort();
    sums.dedup();
    sums
}

#[test]
fn the_minimal_sums_are_those_of_brute_force() {
    let mut with_a_choice = 0;
    for table in small_tables() {
        let chart = Chart::new(&table);
        let cover = chart.minimal();
        let (mut sums, are_all) = chart.others(&cover, 1000);
        assert!(cover.is_minimal && are_all);
        assert_eq!(chart.others(&cover, 1).1, sums.len() <= 1);
        with_a_choice += usize::from(!sums.is_empty());
        sums.push(cover.products);
        sums.sort();
        assert_eq!(sums, brute_force(&table), "{table:?}");
    }
    assert!(with_a_choice > 1000, "{with_a_choice}");
}

#[test]
fn primes_and_essentials_are_as_defined() {
    for table in small_tables() {
        let (all, ones) = (implicants(&table), bits_at(&table, Some(true)));
        let is_prime = |bits: u32| all.iter().all(|it| it.1 == bits || bits & !it.1 != 0);
        let primes: Vec<_> = all.iter().filter(|it| it.1 & ones != 0 && is_prime(it.1)).collect();
        let others = |bits: u32| primes.iter().filter(|it| it.1 != bits).fold(0, |a, it| a | it.1);
        let mut expected: Vec<_> =
            primes.iter().map(|&&(cube, bits)| (cube, bits & ones & !others(bits) != 0)).collect();
        expected.sort_by_key(|it| it.0.place());
        assert_eq!(Chart::new(&table).primes(), expected, "{table:?}");
    }
}

#[test]
fn finishes_on_every_symmetric_function_of_six_variables() {
    for weights in 0..128 {
        let table: Vec<_> =
            (0..64u32).map(|row| Some(weights >> row.count_ones() & 1 == 1)).collect();
        let chart = Chart::new(&table);
        let cover = chart.minimal();
        let cost = checked_cost(&table, &cover.products);
        assert!(cover.is_minimal);
        assert!(chart.others(&cover, 4).0.iter().all(|sum| checked_cost(&table, sum) == cost));
        // A prime of "two to four ones" holds one of the 15 rows with two, and one with four.
        assert!(weights != 0b001_1100 || cost.0 == 15);
    }
}

#[test]
fn the_cost_does_not_depend_on_the_order_or_polarity_of_six_variables() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let table = random_table(6, &mut rng);
        let (mut places, flips) = ([0, 1, 2, 3, 4, 5], rng.usize(..64));
        rng.shuffle(&mut places);
        let moved: Vec<_> = (0..64).map(|row| table[spread(row, &places) ^ flips]).collect();
        let cost = |table: &Table| checked_cost(table, &Chart::new(table).minimal().products);
        assert_eq!(cost(&table), cost(&moved));
    }
}

#[test]
fn a_search_that_is_cut_short_says_so_and_is_still_right() {
    let mut rng = fastrand::Rng::with_seed(2);
    let table: Vec<_> = (0..1 << 9).map(|_| Some(rng.u8(..4) != 0)).collect();
    let chart = Chart::new(&table);
    let cover = chart.minimal();
    checked_cost(&table, &cover.products);
    assert!(!cover.is_minimal && !chart.others(&cover, 4).1);
}

fn circuit(variables: usize, add: impl FnOnce(&mut Builder, &[Net]) -> Net) -> Netlist {
    let mut b = Builder::new("f");
    let mut inputs: Vec<_> = (0..variables).map(|at| b.input(&format!("v{at}"))).collect();
    inputs.reverse();
    let output = add(&mut b, &inputs);
    b.output("y", output);
    b.finish().unwrap()
}

/// The output in `row`, with the variables in `unknown` in mid-change.
fn output(netlist: &Netlist, row: usize, unknown: usize) -> Option<bool> {
    let bit = |at| (unknown >> at & 1 == 0).then_some(row >> at & 1 == 1);
    let inputs: Vec<_> = (0..netlist.input_nets().count()).map(bit).collect();
    netlist.settle(&mut Ternary, &inputs, &[])[netlist.output_nets().next().unwrap().index()]
}

#[test]
fn each_form_has_its_tables_values_and_only_its_own_gates() {
    use GateKind::*;
    let mut rng = fastrand::Rng::with_seed(3);
    let kinds = [&[And, Or, Not][..], &[And, Or, Not], &[Nand], &[Nor], &[And, Xor, Not]];
    for variables in (0..=6).cycle().take(210) {
        let table = random_table(variables, &mut rng);
        let tree = circuit(variables, |b, inputs| decision_tree(b, inputs, &table));
        assert!((0..table.len()).all(|row| output(&tree, row, 0) == table[row]));
        for (&form, kinds) in Form::value_variants().iter().zip(kinds) {
            let expression = Expression::minimal(&table, form);
            let gates =
                circuit(variables, |b, it| expression.build(b, it, &mut Inverters::default()));
            for (row, &value) in table.iter().enumerate() {
                assert_eq!(output(&gates, row, 0), Some(expression.value(row)), "{expression:?}");
                assert_ne!(Some(!expression.value(row)), value, "{expression:?}");
            }
            let is_foreign =
                |net| matches!(gates.cell(net), Cell::Gate(it) if !kinds.contains(&it.kind()));
            assert!(!gates.nets().any(is_foreign));
        }
    }
}

#[test]
fn the_xor_form_uses_complements_and_dont_cares() {
    let nor: Vec<_> = (0..8).map(|row| Some(row == 0)).collect();
    assert_eq!(Expression::minimal(&nor, Form::Xor).terms, [Cube { care: 7, value: 0 }]);
    let bcd: Vec<_> = (0..16).map(|row| (row < 10).then_some((row ^ row >> 1) & 2 != 0)).collect();
    let terms = Expression::minimal(&bcd, Form::Xor).terms;
    assert_eq!(terms, [Cube { care: 4, value: 4 }, Cube { care: 2, value: 2 }]);
}

/// Eichelberger's test: a step has a hazard if the output is unknown while its input is.
#[test]
fn hazards_are_those_of_ternary_simulation_and_their_remedies_remove_them() {
    let (mut rng, mut seen) = (fastrand::Rng::with_seed(4), 0);
    for _ in 0..300 {
        let table = random_table(4, &mut rng);
        let glitching = |terms: &[Cube]| {
            let sum = Expression { form: Form::Sop, terms: terms.to_vec() };
            let gates = circuit(4, |b, it| sum.build(b, it, &mut Inverters::default()));
            let steps = (0..16).flat_map(|row| (0..4).map(move |at| [row, row | 1 << at]));
            Vec::from_iter(steps.filter(|&[low, high]| {
                [table[low], table[high]] == [Some(true); 2]
                    && output(&gates, low, low ^ high).is_none()
            }))
        };
        let chart = Chart::new(&table);
        let primes: Vec<Cube> = chart.primes().iter().map(|it| it.0).collect();
        let mut terms = chart.minimal().products;
        let found = hazards(&table, &terms, &primes);
        let mut steps: Vec<_> = found.iter().flat_map(|it| it.steps.clone()).collect();
        steps.sort();
        assert_eq!(steps, glitching(&terms));
        seen += steps.len();
        terms.extend(found.iter().map(|it| it.remedy));
        checked_cost(&table, &terms);
        assert!(glitching(&terms).is_empty());
    }
    assert!(seen > 100, "{seen}");
}
