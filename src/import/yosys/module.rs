//! One module of a Yosys netlist as a draft.
//!
//! Yosys numbers the bits, and lists every name that each one has. A net takes the best of them:
//! for a flip-flop, the register as its author declared it.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::assertion::{self, Assertion, Sampling};
use super::cells::{self, CellKind};
use super::memory;
use super::schema::{self, Bit, Module, Wire};
use crate::import::draft::{Draft, Instance};
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::gates::Gates;
use crate::import::json::Text;
use crate::netlist::{Attribute, Cell, Control, Direction, Net, Port};
use crate::text::quoted;

/// Places a cell or a wire, given where its entry is and its `src` attribute.
pub(super) type Locate<'a> = &'a dyn Fn(Spot, &str) -> Spot;

const TRI_STATE: &str = "a tri-state value (z) is not modelled";

const STATEMENTS: [&str; 5] = ["$assert", "$assume", "$check", "$live", "$fair"];

pub(super) fn draft(
    name: &str,
    module: &Module,
    locate: Locate,
    warnings: &mut Vec<Fault>,
) -> Parsed<Draft> {
    let mut draft = Draft::new(name, locate(Spot::of(name), ""));
    if module.is_library_cell() {
        draft.is_black_box = true;
        return Ok(draft);
    }
    let mut reader = Reader { draft, facts: facts(module), nets: FxHashMap::default(), locate };
    let ports: FxHashSet<&str> = module.ports.0.iter().map(|(name, _)| &**name).collect();
    let sources: FxHashMap<&str, &str> = (module.netnames.0.iter())
        .filter(|(name, _)| ports.contains(&**name))
        .map(|(name, wire)| (&**name, &*wire.attributes.src))
        .collect();
    for (name, wire) in module.ports.0.iter().filter(|(_, wire)| !wire.bits.0.is_empty()) {
        let spot = locate(Spot::of(name), sources.get(&**name).unwrap_or(&""));
        reader.port(name, wire, spot, warnings)?;
    }
    let is_statement = |cell: &schema::Cell| STATEMENTS.contains(&&*cell.kind);
    let others = module.cells.0.iter().filter(|(_, cell)| !is_statement(cell));
    let (starts, logic): (Vec<_>, Vec<_>) = others.partition(|(_, it)| &*it.kind == "$initstate");
    let at_start: FxHashSet<&Bit> = starts.iter().flat_map(|(_, cell)| cell.pin("Y")).collect();
    for (name, cell) in logic {
        match only_reset(module, cell) {
            Some((kind, clock)) => reader.held_register(&kind, cell, clock)?,
            None => reader.cell(name, cell)?,
        }
    }
    // These come last, since they look at the flip-flops before them.
    for (name, cell) in module.cells.0.iter().filter(|(_, cell)| is_statement(cell)) {
        let is_initial = cell.pin("EN").iter().any(|bit| at_start.contains(bit));
        reader.statement(name, cell, is_initial, warnings)?;
    }
    // Whatever else reads `$initstate` is refused.
    for (name, cell) in starts {
        if cell.pin("Y").iter().any(|bit| reader.nets.contains_key(bit)) {
            reader.cell(name, cell)?;
        }
    }
    Ok(reader.draft)
}

/// `opt_dff` makes a latch of a flip-flop that only its asynchronous reset ever changes. This is
/// the type that it had, and the clock of a flip-flop from its process, or else of any other.
fn only_reset(module: &Module, cell: &schema::Cell) -> Option<(String, Bit)> {
    let level =
        cell.kind.strip_prefix("$_DLATCH_").filter(|_| cell.attributes.graysmith_register.0)?;
    let ("P_" | "N_", &[Bit::Const(value)]) = (level, cell.pin("D")) else { return None };
    let clocked = module.cells.0.iter().map(|(_, it)| it).filter(|it| it.kind.contains("DFF"));
    let other = clocked.max_by_key(|it| *it.attributes.src == *cell.attributes.src)?;
    let edge = other.kind.split('_').nth(2)?.chars().next()?;
    Some((format!("$_DFF_{edge}{}{}_", &level[..1], u8::from(value)), *other.pin("C").first()?))
}

/// What the wires that hold a bit say of it.
#[derive(Clone, Copy)]
struct Facts<'a> {
    /// The wire with the best name, and the bit's place in it.
    wire: &'a (Text<'a>, Wire<'a>),
    place: u32,
    rank: Rank,
    power_up: Option<bool>,
    attribute: Option<Attribute>,
}

/// How poor a name is, with the weightiest reason first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank {
    is_generated: bool,
    is_no_input: bool,
    is_no_register: bool,
    depth: u8,
    /// A port's name suits a gate, but is only an alias of a flip-flop.
    is_alias: bool,
}

fn is_generated(name: &str) -> bool {
    name.starts_with('$') || name.contains("\\$") || name.contains(".$")
}

fn facts<'a>(module: &'a Module) -> FxHashMap<Bit, Facts<'a>> {
    let ports: FxHashMap<&str, _> =
        module.ports.0.iter().map(|(name, wire)| (&**name, wire.direction)).collect();
    let pins = module.cells.0.iter().flat_map(|(_, cell)| cell.connections());
    let stored: FxHashSet<&Bit> =
        pins.filter(|&(pin, _)| pin == "Q").flat_map(|(_, bits)| bits).collect();
    let mut facts: FxHashMap<Bit, Facts> = FxHashMap::default();
    facts.reserve(module.netnames.0.len());
    for entry @ (name, wire) in module.netnames.0.iter().chain(&module.ports.0) {
        let (port, marks) = (ports.get(&**name), &wire.attributes);
        let rank = Rank {
            is_generated: port.is_none() && is_generated(name),
            is_no_input: port != Some(&Some(schema::Direction::Input)),
            is_no_register: !marks.graysmith_register.0,
            depth: name.matches('.').count().try_into().unwrap_or(u8::MAX),
            is_alias: port.is_none(),
        };
        for (place, bit) in wire.bits.0.iter().enumerate() {
            let is_stored = stored.contains(bit);
            let rank = Rank { is_alias: rank.is_alias != is_stored, ..rank };
            let attribute = (is_stored && (marks.async_reg.0 || marks.async_reg_in_capitals.0))
                .then_some(Attribute::Synchroniser)
                .or((marks.keep.0 && rank.is_no_input).then_some(Attribute::Keep));
            let new = Facts {
                wire: entry,
                place: place as u32,
                rank,
                power_up: marks.init.bit(place),
                attribute,
            };
            let old = facts.entry(*bit).or_insert(new);
            *old = Facts {
                power_up: old.power_up.or(new.power_up),
                attribute: old.attribute.or(new.attribute),
                ..if rank < old.rank { new } else { *old }
            };
        }
    }
    facts.retain(|bit, _| matches!(bit, Bit::Signal(_)));
    facts
}

impl Facts<'_> {
    fn net_name(&self) -> Option<String> {
        let (name, wire) = (!self.rank.is_generated).then_some(self.wire)?;
        let name: &str = name;
        Some(match wire.range().ok()? {
            Some(range) => format!("{name}[{}]", range.index(self.place as usize)),
            None => name.to_owned(),
        })
    }
}

struct Reader<'a> {
    draft: Draft,
    facts: FxHashMap<Bit, Facts<'a>>,
    nets: FxHashMap<Bit, Net>,
    locate: Locate<'a>,
}

impl Reader<'_> {
    /// The net for a bit that is used at `spot`.
    fn net(&mut self, bit: Bit, spot: Spot) -> Parsed<Net> {
        let place = match self.nets.entry(bit) {
            Entry::Occupied(known) => return Ok(*known.get()),
            Entry::Vacant(place) => place,
        };
        let net = match (bit, self.facts.get(&bit)) {
            (Bit::Floating, _) => return Err(Fault::new(spot, TRI_STATE)),
            (Bit::Undefined, _) => self.draft.add(Cell::Undefined, spot)?,
            (Bit::Signal(_), None) => self.draft.wire(None, spot)?,
            (_, Some(facts)) => {
                let (name, wire) = facts.wire;
                let declared = (self.locate)(Spot::of(name), &wire.attributes.src);
                let net = self.draft.wire(facts.net_name().as_deref(), declared)?;
                facts.attribute.iter().for_each(|&it| self.draft.builder.set_attribute(net, it));
                net
            }
            (constant, None) => self.draft.add(Cell::Const(constant == Bit::Const(true)), spot)?,
        };
        Ok(*place.insert(net))
    }

    fn nets(&mut self, bits: &[Bit], spot: Spot) -> Parsed<Vec<Net>> {
        bits.iter().map(|&bit| self.net(bit, spot)).collect()
    }

    fn port(&mut self, name: &str, wire: &Wire, spot: Spot, warnings: &mut Vec<Fault>) -> Parsed {
        let fault =
            |problem: &str| Fault::new(spot, format!("the port {} {problem}", quoted(name)));
        let direction = match wire.direction.ok_or_else(|| fault("has no direction"))? {
            schema::Direction::Input => Direction::Input,
            schema::Direction::Output => Direction::Output,
            schema::Direction::Inout => {
                warnings.push(fault("is inout, and is read as an output"));
                Direction::Output
            }
        };
        let nets = self.nets(&wire.bits.0, spot)?;
        self.draft.port(Port::new(name, direction, &nets, wire.range().map_err(fault)?), spot)
    }

    fn cell(&mut self, name: &str, cell: &schema::Cell) -> Parsed {
        let spot = (self.locate)(cell.spot, &cell.attributes.src);
        if cells::ANNOTATIONS.contains(&&*cell.kind) {
            return Ok(());
        }
        if cell.attributes.graysmith_floating.0 {
            return Err(Fault::new(spot, TRI_STATE));
        }
        if !cell.attributes.graysmith_refused.is_empty() {
            return Err(Fault::new(spot, &*cell.attributes.graysmith_refused));
        }
        if cell.attributes.graysmith_unknown.0 {
            let nets = self.nets(cell.pin("Y"), spot)?;
            return nets.iter().try_for_each(|&net| self.draft.drive(net, Cell::Undefined, spot));
        }
        if matches!(&*cell.kind, "$mem" | "$mem_v2") {
            let pins = self.connections(cell, spot)?;
            let array = memory::array(name, cell, &pins, spot)?;
            return array.add(&mut Gates::new(&mut self.draft, spot)?);
        }
        let Some(kind) = CellKind::parse(&cell.kind) else {
            if let Some(problem) = cells::unmodelled(&cell.kind) {
                return Err(Fault::new(spot, self.name_output(cell) + &problem));
            }
            let (module, name) = (cell.kind.to_owned(), name.to_owned());
            let connections = self.connections(cell, spot)?;
            self.draft.instances.push(Instance { module, name, spot, connections });
            return Ok(());
        };
        let (mut pins, mut power_up) = (Vec::new(), None);
        for (pin, bits) in cell.connections() {
            let &[bit] = bits else { continue };
            pins.push((pin, self.net(bit, spot)?));
            if pin == "Q" {
                power_up = self.facts.get(&bit).and_then(|facts| facts.power_up);
            }
        }
        cells::add(&mut self.draft, &kind, &pins, power_up, spot)
    }

    /// The flip-flop that [`only_reset`] has found.
    fn held_register(&mut self, kind: &str, latch: &schema::Cell, clock: Bit) -> Parsed {
        let spot = (self.locate)(latch.spot, &latch.attributes.src);
        let (Some(kind), &[reset], &[output]) =
            (CellKind::parse(kind), latch.pin("E"), latch.pin("Q"))
        else {
            return self.cell("", latch);
        };
        let power_up = self.facts.get(&output).and_then(|facts| facts.power_up);
        let pins = [("C", clock), ("R", reset), ("D", output), ("Q", output)];
        let pins: Vec<_> = pins
            .iter()
            .map(|&(pin, bit)| Ok((pin, self.net(bit, spot)?)))
            .collect::<Parsed<_>>()?;
        cells::add(&mut self.draft, &kind, &pins, power_up, spot)
    }

    fn connections(&mut self, cell: &schema::Cell, spot: Spot) -> Parsed<Vec<(String, Vec<Net>)>> {
        cell.connections().map(|(pin, bits)| Ok((pin.to_owned(), self.nets(bits, spot)?))).collect()
    }

    /// An `assert`, an `assume` or one of their kin.
    fn statement(
        &mut self,
        name: &str,
        cell: &schema::Cell,
        is_initial: bool,
        warnings: &mut Vec<Fault>,
    ) -> Parsed {
        let own_place = assertion::place_of(&cell.attributes.src);
        let spot = (self.locate)(cell.spot, own_place.as_deref().unwrap_or_default());
        let flavour =
            if &*cell.kind == "$check" { cell.parameter("FLAVOR").text() } else { &cell.kind };
        let (&[condition], &[enable]) = (cell.pin("A"), cell.pin("EN")) else {
            return Err(Fault::new(spot, "the cell needs one net on each of its pins A and EN"));
        };
        if flavour == "cover" || condition == Bit::Const(true) {
            return Ok(());
        }
        let mut leave_out = |what: &str| {
            warnings.push(Fault::new(
                spot,
                format!("{what} is not read, and is not part of the claim"),
            ));
            Ok(())
        };
        let Some(kind) = assertion::kind_of(flavour) else {
            return leave_out("a property of what must eventually happen");
        };
        let is_triggered = cell.parameter("TRG_ENABLE").bit(0) == Some(true);
        let sampling = match (is_triggered, cell.pin("TRG")) {
            (true, &[clock]) => {
                let level = cell.parameter("TRG_POLARITY").bit(0) == Some(true);
                Sampling::Edge(Control { net: self.net(clock, spot)?, level })
            }
            (true, [_, ..]) => return leave_out("an assertion that several edges trigger"),
            _ if is_triggered || is_initial => {
                return leave_out("an assertion in an initial block");
            }
            _ => Sampling::Unstated,
        };
        let (condition, enable) = (self.net(condition, spot)?, self.net(enable, spot)?);
        let place = own_place.unwrap_or_else(|| name.to_owned());
        Assertion { kind, condition, enable, sampling, place }
            .add(&mut Gates::new(&mut self.draft, spot)?)
    }

    /// The start of a message about a cell, if its output has a name.
    fn name_output(&self, cell: &schema::Cell) -> String {
        let outputs = cell.connections().filter(|&(pin, _)| matches!(pin, "Q" | "Y"));
        let mut bits = outputs.flat_map(|(_, bits)| bits);
        let name = bits.find_map(|bit| self.facts.get(bit)?.net_name());
        name.map_or_else(String::new, |name| format!("the driver of {}: ", quoted(&name)))
    }
}
