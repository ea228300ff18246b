//! The variables of the diagrams, and their order.
//!
//! A pointer's variables are its age, and not its bits. What a FIFO does is the same all round the
//! ring, so the count of the words written then drops out of nearly every diagram. For each such
//! count, each word has just one age, so no state is left out.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::layout::{Holder, Layout};
use super::words::{Found, Meaning};
use crate::netlist::Logic;
use crate::prove::bdd::{Bdd, Bdds, functions};
use crate::prove::induction::{Space, System};
use crate::spec::Arithmetic;
use crate::word::Word;

/// The controls are nearest the root, then the words from their highest bits down, and then the data.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Control,
    Word(Reverse<usize>),
    Data(usize),
}

/// Where a variable is free, it is as in the state `at_rest`, which breaks no clause.
pub(super) fn space(
    bdds: &mut Bdds,
    system: &System,
    layout: &Layout,
    words: &[Found],
    at_rest: &[bool],
) -> Space {
    let mut state = vec![Key::Control; system.next.len()];
    for places in words.iter().map(|word| &word.places).chain([&layout.watched]) {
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
        let is_count = words[0].places.iter().position(|&it| it == place).map(|bit| bit % 2 == 0);
        bdds.prefer(
            variable,
            is_count.unwrap_or(keys[system.inputs + place] == Key::Control && at_rest[place]),
        );
    }
    let word_of = |source: usize| {
        let place = source.checked_sub(system.inputs);
        let others = layout
            .copies
            .iter()
            .chain([&layout.watched])
            .chain(layout.holders.iter().flat_map(|it| &it.rows));
        words
            .iter()
            .map(|it| &it.places)
            .chain(others)
            .position(|it| place.is_some_and(|place| it.contains(&place)))
    };
    let (mut controls, mut bits, mut variables) = (Vec::new(), Vec::new(), functions(&all));
    for (source, (variable, key)) in all.into_iter().zip(keys).enumerate() {
        match key {
            Key::Control => controls.push(variable),
            _ => bits.push((variable, word_of(source).map_or(0, |it| it + 1))),
        }
    }

    let state = &mut variables[system.inputs..];
    let at = |state: &[Bdd], places: &[usize]| {
        places.iter().map(|&it| state[it].clone()).collect::<Vec<_>>()
    };
    let tail = at(state, &words[0].places);
    let watched = Found {
        places: layout.watched.clone(),
        meaning: Meaning::Pointer { is_gray: false, lead: -1 },
    };
    let mut taken: FxHashSet<usize> = words[0].places.iter().copied().collect();
    for Found { places, meaning } in words[1..].iter().chain([&watched]) {
        // With one variable for two bits, some states would be left out.
        if !places.iter().all(|&place| taken.insert(place)) {
            continue;
        }
        let count = bdds.subtract(&tail[..places.len()], &at(state, places));
        let (is_gray, lead, count) = match *meaning {
            Meaning::Pointer { is_gray, lead } => (is_gray, lead, count),
            Meaning::Level if layout.is_readers[places[0]] => {
                (false, 0, bdds.subtract(&count, &at(state, &words[1].places)))
            }
            // The writer's level is an age already.
            Meaning::Level => continue,
        };
        let (lead, never) =
            (bdds.word(&Word::wrapping(places.len(), (lead as u64).into())), bdds.constant(false));
        let word = bdds.add(&count, &lead, &never);
        let word = if is_gray { bdds.gray_of(&word) } else { word };
        places.iter().zip(word).for_each(|(&place, bit)| state[place] = bit);
    }
    Space { sources: variables, controls, bits }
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
    layout.other_rows.iter().for_each(|&(input, place)| keys[input] = Some(state[place]));
    keys.into_iter().map(|key| key.unwrap_or(Key::Control)).collect()
}
