//! The variables of the diagrams, and their order.
//!
//! A pointer's variables are its age, and not its bits. What a FIFO does is the same all round the
//! ring, so the count of the words written then drops out of nearly every diagram. For each such
//! count, each word has just one age, so no state is left out.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::count::Code;
use super::layout::{Holder, Layout};
use super::words::{Found, Meaning};
use crate::prove::bdd::{Bdd, Bdds, functions};
use crate::prove::induction::{Space, System};
use crate::spec::Arithmetic;

/// The controls are nearest the root, then the words from their highest bits down, and then the data.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Control,
    Word(Reverse<usize>),
    Data(usize),
}

/// With the monitor's two counts first among `words`. Where a variable is free, it is as in the
/// state `at_rest`, which breaks no clause.
pub(super) fn by_word(
    bdds: &mut Bdds,
    system: &System,
    layout: &Layout,
    words: &[Found],
    at_rest: &[bool],
) -> Space {
    let mut space =
        in_order(bdds, system, layout, words.iter().map(|it| &it.places).collect(), at_rest);
    stand_for(bdds, &mut space.sources[system.inputs..], layout, &words[1..], true);
    space
}

/// Every register of several bits is a word. The variables of `pointers` are their counts.
pub(super) fn by_register(
    bdds: &mut Bdds,
    system: &System,
    layout: &Layout,
    pointers: &[Found],
) -> Space {
    let words = layout.counts.iter().chain(layout.registers.iter().filter(|it| it.len() > 1));
    let mut space =
        in_order(bdds, system, layout, words.collect(), &vec![false; system.next.len()]);
    stand_for(bdds, &mut space.sources[system.inputs..], layout, pointers, false);
    space
}

/// A variable for each source.
fn in_order(
    bdds: &mut Bdds,
    system: &System,
    layout: &Layout,
    words: Vec<&Vec<usize>>,
    at_rest: &[bool],
) -> Space {
    let mut state = vec![Key::Control; system.next.len()];
    for places in words.iter().copied().chain([&layout.watched]) {
        places.iter().zip(0..).for_each(|(&place, bit)| state[place] = Key::Word(Reverse(bit)));
    }
    for Holder { bits, rows } in &layout.holders {
        let places = rows.iter().flat_map(|row| row.iter().zip(bits));
        places.for_each(|(&place, &bit)| state[place] = Key::Data(bit));
    }
    for places in &layout.copies {
        places.iter().zip(0..).for_each(|(&place, bit)| state[place] = Key::Data(bit));
    }
    let keys = [input_keys(system, layout, &state), state].concat();
    let all = bdds.variables(&keys);
    for (place, variable) in all[system.inputs..].iter().enumerate() {
        let is_count = layout.counts[0].iter().position(|&it| it == place).map(|bit| bit % 2 == 0);
        bdds.prefer(
            variable,
            is_count.unwrap_or(keys[system.inputs + place] == Key::Control && at_rest[place]),
        );
    }
    let rows = layout.holders.iter().flat_map(|it| &it.rows);
    let all_words = words.into_iter().chain(&layout.copies).chain([&layout.watched]).chain(rows);
    let mut numbers = vec![0; keys.len()];
    for (places, number) in all_words.zip(1..) {
        places.iter().for_each(|&place| numbers[system.inputs + place] = number);
    }
    let mut space = Space { sources: functions(&all), controls: Vec::new(), bits: Vec::new() };
    for ((variable, key), number) in all.into_iter().zip(keys).zip(numbers) {
        match key {
            Key::Control => space.controls.push(variable),
            _ => space.bits.push((variable, number)),
        }
    }
    space
}

/// Makes the variables of each of `words` in `state` stand for its age, or for its count.
fn stand_for(bdds: &mut Bdds, state: &mut [Bdd], layout: &Layout, words: &[Found], by_age: bool) {
    let at = |state: &[Bdd], places: &[usize]| {
        places.iter().map(|&it| state[it].clone()).collect::<Vec<_>>()
    };
    let (ring, tail) = (layout.ring, at(state, &layout.counts[0]));
    let watched = Found {
        places: layout.watched.clone(),
        meaning: Meaning::Pointer { code: Code::BINARY, lead: -1 },
    };
    let mut taken: FxHashSet<usize> = layout.counts[0].iter().copied().collect();
    for Found { places, meaning } in words.iter().chain([&watched]) {
        // With one variable for two bits, some states would be left out.
        if !places.iter().all(|&place| taken.insert(place)) {
            continue;
        }
        let own = at(state, places);
        let word = match *meaning {
            Meaning::Pointer { code, lead } if by_age && ring.gap == 0 => {
                let count = bdds.subtract(&tail[..own.len()], &own);
                let count = ring.moved(bdds, &count, lead);
                ring.encode(bdds, code, &count)
            }
            Meaning::Pointer { code, .. } if by_age && own.len() == ring.bits => {
                let count = ring.at_age(bdds, &tail, &own);
                ring.encode(bdds, code, &count)
            }
            Meaning::Pointer { code, .. } => ring.encode(bdds, code, &own),
            Meaning::Level if by_age && ring.gap == 0 && layout.is_readers[places[0]] => {
                let count = bdds.subtract(&tail[..own.len()], &own);
                bdds.subtract(&count, &at(state, &layout.counts[1]))
            }
            // The writer's level is an age already.
            Meaning::Level => continue,
        };
        places.iter().zip(word).for_each(|(&place, bit)| state[place] = bit);
    }
}

/// An input stands with the first flip-flop that reads it.
fn input_keys(system: &System, layout: &Layout, state: &[Key]) -> Vec<Key> {
    let mut keys: Vec<Option<Key>> = vec![None; system.inputs];
    let (mut places, mut seen) =
        (Vec::from_iter(0..state.len()), vec![false; system.graph.nodes.len()]);
    places.sort_by_key(|&place| state[place]);
    for place in places {
        let cone = system.graph.cone_beyond(&[system.next[place]], &mut seen);
        let inputs = cone.into_iter().filter(|node| (1..=system.inputs).contains(node));
        inputs.for_each(|node| keys[node - 1] = Some(state[place]));
    }
    layout.data.iter().zip(0..).for_each(|(&input, bit)| keys[input] = Some(Key::Data(bit)));
    layout.other_rows.iter().for_each(|&(input, place)| keys[input] = Some(state[place]));
    keys.into_iter().map(|key| key.unwrap_or(Key::Control)).collect()
}
