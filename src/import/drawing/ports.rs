//! Which parts are ports, in what order, and under what names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sheet::{Behaviour, Part, Role, Sheet};
use super::wiring::Wiring;
use crate::import::draft::Draft;
use crate::import::fault::{Fault, Parsed};
use crate::netlist::{Direction, Port};
use crate::text::quoted;

/// How the description of a port starts, if its name is ours.
pub(crate) const UNLABELLED: &str = "no label";

const CLOCK: &str = "clk";
/// What both tools call a clock source.
const CLOCK_KIND: &str = "Clock";
const PLACES_SHOWN: usize = 16;

/// Each port's name and its part.
type Ports<'s> = Vec<(String, &'s Part<'s>)>;

/// Who looks at the top circuit.
#[derive(Default)]
pub(super) struct Outside<'t> {
    /// The words in its embedded tests, if those are to run.
    pub tested: FxHashSet<&'t str>,
}

/// The ports of a subcircuit, which are known by their numbers.
pub(super) fn inner_ports<'s>(sheet: &'s Sheet) -> Parsed<Ports<'s>> {
    if let Some(part) = sheet.parts.iter().find(|it| matches!(it.behaviour, Behaviour::Switch)) {
        return Err(part
            .place
            .fault("is inside a subcircuit, where nothing can set it: use a pin"));
    }
    let is_port = |it: &&Part| matches!(it.behaviour, Behaviour::Input | Behaviour::Output);
    let ports = sheet.parts.iter().filter(is_port).enumerate();
    Ok(ports.map(|(number, part)| (number.to_string(), part)).collect())
}

impl Outside<'_> {
    /// The inputs and then the outputs, each from top to bottom and then from left to right.
    pub fn ports<'s>(
        &self,
        sheet: &'s Sheet,
        wiring: &Wiring,
        warnings: &mut Vec<Fault>,
    ) -> Parsed<Ports<'s>> {
        let mut parts: Vec<&Part> = sheet.parts.iter().collect();
        parts.sort_by_key(|part| part.place.at);
        let has_outputs = parts.iter().any(|it| matches!(it.behaviour, Behaviour::Output));
        let clock_pins = parts.iter().flat_map(|part| {
            part.pins.iter().filter(|pin| pin.role == Role::Clock || part.place.kind == CLOCK_KIND)
        });
        let clocks: FxHashSet<usize> = clock_pins.map(|pin| wiring.signals(pin)[0]).collect();
        let (mut inputs, mut outputs, mut has_clock) = (Vec::new(), Vec::new(), false);
        for part in parts {
            let is_tested = self.tested.contains(part.name.as_str());
            match part.behaviour {
                Behaviour::Input | Behaviour::Switch => inputs.push(part),
                Behaviour::SharedClock if !std::mem::replace(&mut has_clock, true) => {
                    inputs.push(part);
                }
                Behaviour::Output => outputs.push(part),
                Behaviour::Lamp | Behaviour::Watch if is_tested => outputs.push(part),
                // A lamp on a clock shows that it ticks, which is no result.
                Behaviour::Lamp if !has_outputs && wiring.is_touched(&part.pins[0]) => {
                    let signal = wiring.signals(&part.pins[0])[0];
                    outputs.extend((!clocks.contains(&signal)).then_some(part));
                }
                _ => {}
            }
        }
        if outputs.is_empty() {
            let message = "the drawing has no outputs: it needs an output pin, a lamp or a probe";
            return Err(Fault::new(sheet.spot, message));
        }
        self.name(inputs.into_iter().chain(outputs).collect(), warnings)
    }

    fn name<'s>(&self, parts: Vec<&'s Part<'s>>, warnings: &mut Vec<Fault>) -> Parsed<Ports<'s>> {
        let mut names = Names::default();
        names.taken.extend(parts.iter().map(|part| part.name.clone()));
        let mut owners: FxHashMap<&str, &Part> = FxHashMap::default();
        let (mut ports, mut unlabelled) = (Vec::new(), Vec::new());
        let is_numbered = |part: &Part| part.name.is_empty() && part.place.kind != CLOCK_KIND;
        let side = |part: &Part| usize::from(part.pins[0].role != Role::Output);
        // They are used from the highest down, since the first bit of a word is the most significant.
        let mut numbered = [Vec::new(), Vec::new()];
        for part in parts.iter().filter(|part| is_numbered(part)) {
            numbered[side(part)].push(names.numbered(["in", "out"][side(part)]));
        }
        for part in parts {
            let owner = *owners.entry(&part.name).or_insert(part);
            let name = if let Some(name) = numbered[side(part)].pop_if(|_| is_numbered(part)) {
                unlabelled.push((format!("`{name}` at {}", part.place.at), part.place.spot));
                name
            } else if part.name.is_empty() {
                names.fresh(CLOCK)
            } else if std::ptr::eq(owner, part) {
                part.name.clone()
            } else if self.tested.contains(part.name.as_str()) {
                let clash = format_args!("has the label of {}, and a test names it", owner.place);
                return Err(part.place.fault(clash));
            } else {
                let (name, owner) = (names.fresh(&part.name), owner.place);
                let clash =
                    format_args!("has the label of {owner}, so it is named {}", quoted(&name));
                warnings.push(part.place.fault(clash));
                name
            };
            ports.push((name, part));
        }
        if let Some(&(_, spot)) = unlabelled.first() {
            let shown: Vec<_> =
                unlabelled.iter().take(PLACES_SHOWN).map(|it| it.0.as_str()).collect();
            let more = if unlabelled.len() > PLACES_SHOWN { ", and so on" } else { "" };
            let message =
                format!("pins with {UNLABELLED} are named by position: {}{more}", shown.join(", "));
            warnings.push(Fault::new(spot, message));
        }
        Ok(ports)
    }
}

/// Hands out names that no label has.
#[derive(Default)]
struct Names {
    taken: FxHashSet<String>,
    /// By stem: the numbers that were tried.
    tried: FxHashMap<String, usize>,
}

impl Names {
    /// `stem`, or else `stem_2`, `stem_3` and so on.
    fn fresh(&mut self, stem: &str) -> String {
        self.first_free(stem, |tried| match tried {
            0 => stem.to_owned(),
            _ => format!("{stem}_{}", tried + 1),
        })
    }

    /// `stem0`, `stem1` and so on.
    fn numbered(&mut self, stem: &str) -> String {
        self.first_free(&format!("{stem}\0"), |tried| format!("{stem}{tried}"))
    }

    fn first_free(&mut self, series: &str, candidate: impl Fn(usize) -> String) -> String {
        let tried = self.tried.entry(series.to_owned()).or_default();
        loop {
            let name = candidate(*tried);
            *tried += 1;
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// If only subcircuits have the shared clock, it becomes the first input.
pub(super) fn supply_shared_clock(flat: &mut Draft) -> Parsed {
    let clock = flat.unnamed_clock.take().filter(|&net| flat.builder.cell(net).is_none());
    let Some(clock) = clock else { return Ok(()) };
    let taken = flat.builder.ports().iter().map(|port| port.name.clone()).collect();
    let name = Names { taken, ..Names::default() }.fresh(CLOCK);
    flat.builder.name(clock, &name);
    flat.port(Port::new(&name, Direction::Input, &[clock], None), flat.spots[clock.index()])?;
    flat.builder.ports_mut().rotate_right(1);
    Ok(())
}
