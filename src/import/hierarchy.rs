//! Flattening: copying each instance into the top module.
//!
//! A few lines can describe more gates than any machine holds, so the flat size is first added up
//! module by module, which also finds recursion. Only then is anything copied.

use rustc_hash::FxHashMap;

use super::draft::{Draft, Instance};
use super::fault::{Fault, Parsed, Spot, suggestion};
use super::limits::{DEPTH, MEMORY_BITS, NAME_BYTES, NETS, PINS};
use super::yosys::cells;
use crate::netlist::{Cell, Direction, Gate, GateKind, Memory, Net, Port};
use crate::text::{listed, quoted};

/// The place in `names` of the module that `--top` names.
pub(super) fn find_top(names: &[&str], top: &str) -> Parsed<usize> {
    names.iter().position(|&name| name == top).ok_or_else(|| {
        let (top, names) = (quoted(top), listed(names, ", "));
        Fault::new(Spot::NOWHERE, format!("there is no module {top}: the file has {names}"))
    })
}

/// The one module among `roots`, which are those that no other uses.
pub(super) fn only_root<'a>(roots: &[&'a str]) -> Parsed<&'a str> {
    let message = match roots {
        [root] => return Ok(root),
        [] => "the file has no top module".to_owned(),
        _ => format!("choose the top module with --top: one of {}", listed(roots, ", ")),
    };
    Err(Fault::new(Spot::NOWHERE, message))
}

/// The module at `top`, with no instances left.
pub(super) fn flatten(mut drafts: Vec<Draft>, top: usize) -> Parsed<Draft> {
    let mut flat = {
        Library::new(&drafts)?.check_size(top)?;
        let hollow = Draft::new(&drafts[top].name, drafts[top].spot);
        std::mem::replace(&mut drafts[top], hollow)
    };
    let library = Library::new(&drafts)?;
    let mut pending = std::mem::take(&mut flat.instances);
    pending.reverse();
    while let Some(instance) = pending.pop() {
        let inner = library.copy(&instance, &mut flat)?;
        pending.extend(inner.into_iter().rev());
    }
    Ok(flat)
}

struct Library<'a> {
    drafts: &'a [Draft],
    places: FxHashMap<&'a str, usize>,
    /// By module and name. An input hides an output of its name, which is the same net.
    ports: FxHashMap<(usize, &'a str), &'a Port>,
}

/// Upper bounds for a module with its instances copied in.
#[derive(Clone, Copy)]
struct Size {
    nets: usize,
    pins: usize,
    name_bytes: usize,
    memory_bits: usize,
    depth: usize,
}

impl<'a> Library<'a> {
    fn new(drafts: &'a [Draft]) -> Parsed<Self> {
        let (mut places, mut ports) = (FxHashMap::default(), FxHashMap::default());
        for (place, draft) in drafts.iter().enumerate() {
            if let Some(first) = places.insert(draft.name.as_str(), place) {
                let message = format!("two modules are named {}", quoted(&draft.name));
                return Err(Fault::new(draft.spot, message).clashing_with(drafts[first].spot));
            }
            for port in draft.builder.ports() {
                let known = ports.entry((place, port.name.as_str())).or_insert(port);
                if port.direction == Direction::Input {
                    *known = port;
                }
            }
        }
        Ok(Self { drafts, places, ports })
    }

    fn place(&self, instance: &Instance) -> Parsed<usize> {
        let module = instance.module.as_str();
        let message = match self.places.get(module) {
            Some(&place) if !self.drafts[place].is_black_box => return Ok(place),
            Some(_) => {
                format!("{} is a black box: the file does not give its logic", quoted(module))
            }
            None => cells::unmodelled(module).unwrap_or_else(|| {
                let hint = suggestion(module, self.drafts.iter().map(|draft| draft.name.as_str()));
                format!("the file defines no module or gate {}{hint}", quoted(module))
            }),
        };
        Err(Fault::new(instance.spot, message))
    }

    /// A depth-first walk that sizes each module after the modules that it uses.
    fn check_size(&self, top: usize) -> Parsed {
        let mut sizes: Vec<Option<Size>> = vec![None; self.drafts.len()];
        let mut path = vec![(top, 0, Size::of(&self.drafts[top]))];
        while let Some((place, next, size)) = path.last_mut() {
            let Some(instance) = self.drafts[*place].instances.get(*next) else {
                sizes[*place] = Some(*size);
                path.pop();
                continue;
            };
            let inner = self.place(instance)?;
            if let Some(inner) = sizes[inner] {
                size.include(inner, instance)?;
                *next += 1;
            } else if let Some(start) = path.iter().position(|&(place, ..)| place == inner) {
                let ring = path[start..].iter().map(|&(place, ..)| place).chain([inner]);
                let names: Vec<&str> = ring.map(|place| self.drafts[place].name.as_str()).collect();
                let message = format!("a module contains itself: {}", listed(&names, " -> "));
                return Err(Fault::new(instance.spot, message));
            } else {
                DEPTH.check(path.len(), instance.spot)?;
                path.push((inner, 0, Size::of(&self.drafts[inner])));
            }
        }
        Ok(())
    }

    /// Copies the cells of an instance into `flat`, and returns the instances inside it.
    fn copy(&self, instance: &Instance, flat: &mut Draft) -> Parsed<Vec<Instance>> {
        let draft = &self.drafts[self.place(instance)?];
        let mut copies = vec![None; draft.spots.len()];
        if let Some(clock) = draft.unnamed_clock {
            copies[clock.index()] = Some(flat.unnamed_clock(instance.spot)?);
        }
        // A net on a port becomes the outer net. Only a second port on it needs a buffer.
        let mut buffers = Vec::new();
        for (direction, inner, outer) in self.joins(instance)? {
            let is_through = draft.builder.cell(inner) == Some(&Cell::Input);
            match &mut copies[inner.index()] {
                copy @ None if direction == Direction::Input || !is_through => *copy = Some(outer),
                _ => buffers.push((inner, outer)),
            }
        }
        let prefixed = |name: &str| format!("{}.{name}", instance.name);
        let mut copy = |(net, joined): (Net, Option<Net>)| match joined {
            Some(outer) => Ok(outer),
            None => {
                let name = draft.builder.net_name(net).map(prefixed);
                flat.wire(name.as_deref(), draft.spots[net.index()])
            }
        };
        let copies: Vec<Net> =
            draft.builder.nets().zip(copies).map(&mut copy).collect::<Parsed<_>>()?;
        let copy = |net: Net| copies[net.index()];
        for net in draft.builder.nets() {
            if let Some(cell) = draft.builder.cell(net).filter(|&cell| *cell != Cell::Input) {
                flat.drive(copy(net), cell.rewired(copy), draft.spots[net.index()])?;
            }
            if let Some(attribute) = draft.builder.attribute(net) {
                flat.builder.set_attribute(copy(net), attribute);
            }
        }
        for memory in draft.builder.memories() {
            let copied = Memory { name: prefixed(&memory.name), ..memory.rewired(copy) };
            flat.memory(copied, instance.spot)?;
        }
        for property in draft.builder.properties() {
            flat.builder.add_property(property.rewired(copy));
        }
        flat.has_scraps |= draft.has_scraps;
        for (inner, outer) in buffers {
            flat.drive(outer, Gate::new(GateKind::Buf, &[copy(inner)]), instance.spot)?;
        }
        let rewired = |(port, nets): &(String, Vec<Net>)| {
            (port.clone(), nets.iter().copied().map(copy).collect())
        };
        let moved = |inner: &Instance| Instance {
            module: inner.module.clone(),
            name: prefixed(&inner.name),
            spot: inner.spot,
            connections: inner.connections.iter().map(rewired).collect(),
        };
        Ok(draft.instances.iter().map(moved).collect())
    }

    /// Each connected bit: the way it points, the module's net and the outer net.
    fn joins(&self, instance: &Instance) -> Parsed<Vec<(Direction, Net, Net)>> {
        let (place, mut joins) = (self.place(instance)?, Vec::new());
        for (name, outer) in &instance.connections {
            let problem = match self.ports.get(&(place, name.as_str())) {
                Some(port) if outer.len() <= port.width() => {
                    let pairs = port.nets.iter().zip(outer);
                    joins.extend(pairs.map(|(&inner, &outer)| (port.direction, inner, outer)));
                    continue;
                }
                Some(_) => format!("has too few bits in its port {}", quoted(name)),
                None => {
                    let known = self.drafts[place].builder.ports().iter().map(|p| p.name.as_str());
                    format!("has no port {}{}", quoted(name), suggestion(name, known))
                }
            };
            return Err(Fault::new(
                instance.spot,
                format!("{} {problem}", quoted(&instance.module)),
            ));
        }
        Ok(joins)
    }
}

impl Size {
    fn of(draft: &Draft) -> Self {
        let Draft { pins, name_bytes, memory_bits, .. } = *draft;
        Self { nets: draft.spots.len(), pins, name_bytes, memory_bits, depth: 0 }
    }

    /// An instance counts as a net too, or empty modules could multiply without end.
    fn include(&mut self, inner: Self, instance: &Instance) -> Parsed {
        let connections = instance.connections.iter();
        let port_bytes: usize = connections.clone().map(|(port, _)| port.len()).sum();
        let prefixes = (inner.nets + 1).saturating_mul(instance.name.len() + 1);
        self.nets += inner.nets + 1;
        self.pins += inner.pins + connections.map(|(_, nets)| nets.len()).sum::<usize>();
        self.name_bytes = prefixes.saturating_add(self.name_bytes + inner.name_bytes + port_bytes);
        self.depth = self.depth.max(inner.depth + 1);
        self.memory_bits += inner.memory_bits;
        MEMORY_BITS.check(self.memory_bits, instance.spot)?;
        NETS.check(self.nets, instance.spot)?;
        PINS.check(self.pins, instance.spot)?;
        NAME_BYTES.check(self.name_bytes, instance.spot)?;
        DEPTH.check(self.depth, instance.spot)
    }
}
