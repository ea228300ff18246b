//! Marking by a vector file.
//!
//! Such a file does not say which of its columns are inputs. The submission's names do, and for the
//! other columns its pins do, with the inputs first.

use std::collections::VecDeque;

use serde_json::json;

use super::failure::run_of;
use super::mark::{Grade, Mark};
use super::pairing::Ports;
use super::pins::{Group, folded, pin_count};
use crate::error::{Error, Result};
use crate::import::Source;
use crate::literal::Radix;
use crate::netlist::{Builder, Cell, Direction, Netlist};
use crate::spec::assignments;
use crate::spec::roles::{Fit, Role};
use crate::text::{counted, quoted};
use crate::vectors::{Heading, Mismatch, Played, Player, Vectors, headings, with_ports};
use crate::word::Word;

const CONTROLS: [Role; 2] = [Role::Reset, Role::Enable];

pub(crate) struct VectorKey {
    pub(super) source: Source,
    radix: Option<Radix>,
    headings: Vec<Heading>,
}

/// A column, and the side that it is on if that is known.
type Column = (Heading, Option<Direction>);

fn suits(heading: &Heading, role: Role) -> bool {
    heading.width == 1 && role.fits(&heading.name, 1, Fit::Word).is_some()
}

/// The same for the columns `G3` and `G2`.
fn stem(heading: &Heading) -> String {
    folded(heading.name.trim_end_matches(|c: char| c.is_ascii_digit()))
}

impl VectorKey {
    pub(super) fn new(source: Source, radix: Option<Radix>) -> Result<Self> {
        let headings = headings(&source, radix)?;
        if headings.iter().all(|it| it.is_optional || it.is_pulsed) {
            return Err(Error::invalid(format!(
                "{} has no column for an output",
                source.path.display()
            )));
        }
        Ok(Self { source, radix, headings })
    }

    pub(super) fn ports(&self, netlist: &Netlist, offered: Vec<Group>) -> Result<Ports, Box<Mark>> {
        let mut unnamed = offered.clone();
        let named =
            self.headings.iter().filter_map(|it| by_name(it.clone(), netlist, &mut unnamed));
        let mut columns: Vec<Column> = named.collect();
        by_position(&mut columns, unnamed, netlist)?;
        let ports = columns.into_iter().map(|(it, side)| (it, side.unwrap_or(Direction::Output)));
        Ok(Ports { wanted: with_ports(ports).map_err(Mark::from)?, offered, kept: Vec::new() })
    }

    /// `netlist` has the ports that [`ports`](Self::ports) asks for.
    pub(super) fn test(&self, netlist: &Netlist) -> Result<Mark> {
        let mut ports = self.headings.iter().filter(|it| !it.is_optional);
        if ports.next().is_some_and(|first| netlist.input(&first.name).is_none())
            && ports.next_back().is_some_and(|last| netlist.inputs().any(|it| it.name == last.name))
        {
            return Ok(Grade::Undecided.saying(
                "Its outputs have the names of the vectors' first columns, so it may work the other way round.",
            ));
        }
        let mark = self.play(netlist)?;
        if mark.verdict != Grade::Right {
            return Ok(mark);
        }
        if let Some(doubt) = self.doubt(netlist) {
            return Ok(Grade::Undecided.saying(format!("It passes the vectors, but {doubt}.")));
        }
        if netlist.undefined_nets().next().is_none() {
            return Ok(mark);
        }
        // The simulator takes an `x` as 0.
        let mut b = Builder::from_netlist(netlist);
        netlist.undefined_nets().for_each(|it| *b.cell_mut(it).expect("an x") = Cell::Const(true));
        Ok(match self.play(&b.finish()?)? {
            other if other.verdict == Grade::Wrong => {
                other.adding(", if what it leaves undefined is 1")
            }
            _ => mark,
        })
    }

    /// Why the submission may have turned what the file expects into something that it is given.
    fn doubt(&self, netlist: &Netlist) -> Option<String> {
        let ports = || self.headings.iter().filter(|it| !it.is_optional);
        let is_output = |it: &Heading| netlist.input(&it.name).is_none();
        let headings: Vec<&Heading> = ports().collect();
        let is_split = |it: &&[&Heading]| {
            stem(it[0]) == stem(it[1])
                && it[0].name != it[1].name
                && !is_output(it[0])
                && is_output(it[1])
        };
        if let Some(pair) = headings.windows(2).find(is_split) {
            return Some(format!(
                "{} is an input of it, and {} an output",
                quoted(&pair[0].name),
                quoted(&pair[1].name)
            ));
        }
        let matters = netlist.cone(netlist.output_nets());
        let mut inputs =
            ports().rev().filter_map(|it| netlist.inputs().find(|port| port.name == it.name));
        let unread =
            inputs.next().filter(|port| port.nets.iter().all(|it| !matters[it.index()]))?;
        Some(format!(
            "it never reads its input {}, which may be meant as an output",
            quoted(&unread.name)
        ))
    }

    fn play(&self, netlist: &Netlist) -> Result<Mark> {
        let vectors = Vectors::read(&self.source, netlist, self.radix)?;
        let inputs = |played: &Played| -> Vec<(String, Word)> {
            let ports = netlist.ports().iter().zip(&played.words).enumerate();
            let shown = ports.filter(|(place, (port, _))| {
                let is_shown = vectors.drives_clocks && !played.pulsed.contains(place);
                port.direction == Direction::Input && (is_shown || !netlist.is_clock(port))
            });
            shown.map(|(_, (port, word))| (port.name.clone(), word.clone())).collect()
        };
        // The failing row with the fewest rows before it in its run, and then the smallest input.
        let (mut least, mut run) = (None::<(_, Vec<String>, Mismatch)>, Vec::new());
        let (mut compared, mut failed) = (0, 0);
        for mut played in Player::new(&vectors) {
            if played.restarts || !netlist.is_sequential() {
                run.clear();
            }
            let given = inputs(&played);
            let pulses = played.pulsed.iter().map(|&it| format!("{}=C", netlist.ports()[it].name));
            let row: Vec<_> =
                pulses.chain(Some(assignments(&given)).filter(|it| !it.is_empty())).collect();
            run.push(row.join(" "));
            compared += played.compared;
            if !played.mismatches.is_empty() {
                failed += 1;
                let rank =
                    (run.len(), Vec::from_iter(given.iter().flat_map(|it| it.1.bits().rev())));
                if least.as_ref().is_none_or(|it| rank < it.0) {
                    least = Some((rank, run.clone(), played.mismatches.remove(0)));
                }
            }
        }
        let rows = counted(vectors.row_count(), "row");
        let Some((_, run, Mismatch { spot, port, expected, actual })) = least else {
            return Ok(match compared {
                0 => Grade::Undecided.saying("The vectors expect nothing of its outputs."),
                _ => Grade::Right.saying(format!("It passes the vectors, all {rows}.")),
            });
        };
        let line = self.source.line_of(spot).unwrap_or_default();
        let fault = format!("{} is {actual}, but should be {expected}", port.name.escape_debug());
        let place = match run_of(&run, "row") {
            inputs if inputs.is_empty() => format!("In row {} of a run", run.len()),
            inputs => format!("With {inputs}"),
        };
        let message = format!(
            "{place}, {fault}: that is line {line} of the vectors, and it fails {failed} of their {rows}."
        );
        let counterexample = Some(json!({"fault": fault, "line": line}));
        Ok(Mark { counterexample, ..Grade::Wrong.saying(message) })
    }
}

/// Takes the pins that `heading` names out of `unnamed`. Gives nothing for a column to skip.
fn by_name(mut heading: Heading, netlist: &Netlist, unnamed: &mut Vec<Group>) -> Option<Column> {
    let name = folded(&heading.name);
    let is_clock = heading.width == 1 && netlist.clocks().any(|it| folded(&it.name) == name);
    if is_clock || heading.is_pulsed || suits(&heading, Role::Clock) {
        return Some((Heading { is_pulsed: true, ..heading }, Some(Direction::Input)));
    }
    unnamed.sort_by_key(|it| !it.is_input());
    // A lone `B` is no namesake of a bus `b`, nor a family `b0 b1` of a column of single bits.
    let is_whole = |it: &Group| {
        folded(&it.name) == name
            && ((it.width() > 1) == (heading.width > 1) || it.is_bus && !heading.is_width_stated)
    };
    let is_control =
        |it: &Group| CONTROLS.iter().any(|&role| suits(&heading, role) && it.suits_any(&[role]));
    let whole = unnamed.iter().position(is_whole).or_else(|| unnamed.iter().position(is_control));
    if let Some(group) = whole.map(|place| unnamed.remove(place)) {
        if !heading.is_width_stated {
            heading.width = heading.width.max(group.width());
        }
        return Some((heading, Some(group.direction)));
    }
    for group in unnamed.iter_mut().filter(|_| heading.width == 1) {
        if let Some(at) = group.pins.iter().position(|it| folded(&it.name) == name) {
            group.pins.remove(at);
            let direction = group.direction;
            unnamed.retain(|it| it.width() > 0);
            return Some((heading, Some(direction)));
        }
    }
    (!heading.is_optional).then_some((heading, None))
}

/// Gives each column with no side the next of the `unnamed` pins.
fn by_position(
    columns: &mut [Column],
    mut unnamed: Vec<Group>,
    netlist: &Netlist,
) -> Result<(), Box<Mark>> {
    let asked: usize = columns.iter().filter(|it| it.1.is_none()).map(|it| it.0.width).sum();
    let matters = netlist.cone(netlist.output_nets());
    unnamed.retain(|it| !(it.is_input() && it.suits_any(&CONTROLS)));
    if pin_count(&unnamed) > asked {
        unnamed.retain(|it| it.pins.iter().any(|pin| matters[pin.net.index()]));
    }
    unnamed.sort_by_key(|it| !it.is_input());
    let has_pins = !unnamed.is_empty();
    // Each pin's side, and the width of the word that it begins.
    let mut pins = VecDeque::new();
    for group in &unnamed {
        let begins = |at| (at == 0 && group.is_word()).then_some(group.width());
        pins.extend((0..group.width()).map(|at| (group.direction, begins(at))));
    }
    for place in 0..columns.len() {
        let side_of = |it: &Column| it.1.filter(|_| !it.0.is_pulsed);
        let next_side = columns[place..].iter().find_map(side_of);
        let follows_output = columns[..place].iter().any(|it| it.1 == Some(Direction::Output));

        let is_sibling = |it: &&Column| stem(&it.0) == stem(&columns[place].0);
        let siblings_side = columns.iter().filter(is_sibling).find_map(side_of);
        let (heading, side @ None) = &mut columns[place] else { continue };
        let is_control = CONTROLS.iter().any(|&role| suits(heading, role)) && !follows_output;
        *side = match pins.front().copied() {
            front if is_control && front.is_none_or(|it| it.0 == Direction::Output) => {
                Some(Direction::Input)
            }
            Some((direction, word)) => {
                let is_open = !heading.is_width_stated && heading.width > 1;
                heading.width =
                    word.filter(|&it| is_open && it > heading.width).unwrap_or(heading.width);
                let taken = pins.iter().take(heading.width).filter(|it| it.0 == direction).count();
                pins.drain(..taken);
                Some(direction)
            }
            None if has_pins => None,
            None if follows_output || next_side.is_none() => Some(Direction::Output),
            None => siblings_side.or(next_side.filter(|&it| it == Direction::Input)),
        };
        if side.is_none() {
            let name = quoted(&heading.name);
            let message = format!(
                "It has no pin for the column {name} of the vectors: add it, and label the pins."
            );
            return Err(Grade::Undecided.saying(message).into());
        }
    }
    Ok(())
}
