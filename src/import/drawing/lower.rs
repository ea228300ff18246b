//! From a sheet to a draft: each signal gets its one driver, and each part its gates.

use super::inspect::Legend;
use super::logic::{Bit, Logic, constant};
use super::parts::{self, Inputs};
use super::ports::{Outside, UNLABELLED, inner_ports};
use super::sheet::{Behaviour, Need, Part, Pin, Role, Sheet};
use super::wiring::Wiring;
use crate::import::draft::{Draft, Instance};
use crate::import::fault::{Fault, Parsed};
use crate::import::limits::NAME_BYTES;
use crate::netlist::{Cell, Direction, GateKind, Net, Port, Range};

/// What drives a signal.
#[derive(Clone, Copy)]
struct Driver<'s> {
    part: &'s Part<'s>,
    net: Net,
    level: Option<bool>,
}

struct Lowering<'s> {
    draft: Draft,
    wiring: Wiring,
    /// By signal.
    drivers: Vec<Option<Driver<'s>>>,
    legend: &'s mut Legend,
}

/// `outside` is given for the top circuit.
pub(super) fn lower(
    name: &str,
    sheet: &Sheet,
    outside: Option<&Outside>,
    legend: &mut Legend,
    warnings: &mut Vec<Fault>,
) -> Parsed<Draft> {
    let wiring = Wiring::of(sheet)?;
    let ports = match outside {
        Some(outside) => outside.ports(sheet, &wiring, warnings)?,
        None => inner_ports(sheet)?,
    };
    let drivers = vec![None; wiring.signal_count()];
    let mut lowering = Lowering { draft: Draft::new(name, sheet.spot), wiring, drivers, legend };
    let is_pull = |part: &&Part| matches!(part.behaviour, Behaviour::Pull(_));
    let (pulls, others): (Vec<&Part>, Vec<&Part>) = sheet.parts.iter().partition(is_pull);
    for part in others.into_iter().chain(pulls) {
        lowering.legend.enter(part);
        lowering.claim_outputs(part)?;
    }
    for part in &sheet.parts {
        lowering.build(part, warnings)?;
    }
    for (name, part) in ports {
        lowering.port(&name, part, outside.is_some())?;
    }
    lowering.name_inner_nets(sheet)?;
    Ok(lowering.draft)
}

impl<'s> Lowering<'s> {
    fn claim_outputs(&mut self, part: &'s Part<'s>) -> Parsed {
        let spot = part.place.spot;
        for pin in part.pins.iter().filter(|pin| pin.role == Role::Output) {
            for (bit, &signal) in self.wiring.signals(pin).iter().enumerate() {
                let level = match part.behaviour {
                    Behaviour::Constant(value) => Some(value >> bit & 1 == 1),
                    Behaviour::Pull(level) => Some(level),
                    _ => None,
                };
                if let Some(other) = self.drivers[signal] {
                    if other.tolerates(part, level) {
                        continue;
                    }
                    let drivers = match std::ptr::eq(other.part, part) {
                        true => format!("two outputs of {}", part.place),
                        false => format!("{} and {}", other.part.place, part.place),
                    };
                    let message = format!("short circuit: {drivers} drive the same wire");
                    return Err(Fault::new(spot, message));
                }
                let net = match (level, &part.behaviour) {
                    (Some(level), _) => self.draft.add(Cell::Const(level), spot)?,
                    (_, Behaviour::SharedClock) => self.draft.unnamed_clock(spot)?,
                    _ => self.draft.wire(None, spot)?,
                };
                self.drivers[signal] = Some(Driver { part, net, level });
            }
        }
        Ok(())
    }

    fn drivers_of(&self, pin: &Pin) -> impl Iterator<Item = Option<Driver<'s>>> {
        self.wiring.signals(pin).iter().map(|&signal| self.drivers[signal])
    }

    /// The nets on a pin. A bit with no driver gets a net of its own, which leads back to `part`.
    fn nets(&mut self, part: &Part, pin: &Pin) -> Parsed<Vec<Net>> {
        let drivers: Vec<_> = self.drivers_of(pin).collect();
        if let Some(bit) = drivers.iter().position(Option::is_none) {
            self.legend.note_floating(
                part,
                pin,
                drivers.iter().any(Option::is_some).then_some(bit),
            );
        }
        let net = |driver: Option<Driver>| match driver {
            Some(driver) => Ok(driver.net),
            None => self.draft.wire(None, part.place.spot),
        };
        drivers.into_iter().map(net).collect()
    }

    /// Whether any of its bits is.
    fn is_driven(&self, pin: &Pin) -> bool {
        self.drivers_of(pin).any(|driver| driver.is_some())
    }

    fn counts(&self, pin: &Pin) -> bool {
        match pin.need {
            Need::Required | Need::Low | Need::Unknown => true,
            Need::IfTouched => self.wiring.is_touched(pin),
            Need::Optional => self.is_driven(pin),
        }
    }

    /// A constant on a control folds away, and any other is kept, as it was drawn.
    fn word(&mut self, part: &Part, pin: &Pin) -> Parsed<Vec<Bit>> {
        let (is_open, width) = (!self.is_driven(pin), self.wiring.signals(pin).len());
        if is_open && pin.need == Need::Low {
            return Ok(constant(0, width));
        }
        if is_open && pin.need == Need::Unknown {
            let unknown = |_| self.draft.add(Cell::Undefined, part.place.spot).map(Bit::from);
            return (0..width).map(unknown).collect();
        }
        let folds = !matches!(pin.role, Role::Data | Role::Select | Role::Clock);
        let bit = |(net, driver): (Net, Option<Driver>)| {
            let level = driver.and_then(|it| it.level).filter(|_| folds);
            level.map_or(net.into(), Bit::Fixed).inverted_if(pin.is_inverted)
        };
        Ok(self.nets(part, pin)?.into_iter().zip(self.drivers_of(pin)).map(bit).collect())
    }

    fn build(&mut self, part: &Part, warnings: &mut Vec<Fault>) -> Parsed {
        use Behaviour::*;
        match &part.behaviour {
            Input | Output | Switch | SharedClock | Lamp | Watch => return Ok(()),
            Constant(_) | Pull(_) | Tunnel | Splitter(_) => return Ok(()),
            Subcircuit(module) => return self.instance(part, module),
            _ => {}
        }
        let (outputs, inputs): (Vec<&Pin>, Vec<&Pin>) =
            part.pins.iter().partition(|pin| pin.role == Role::Output);
        let mut counted: Vec<&Pin> =
            inputs.iter().copied().filter(|pin| self.counts(pin)).collect();
        if counted.is_empty() {
            // A gate does without any of its inputs, but not without all.
            counted.extend(inputs.first());
        }
        if let Some(open) =
            counted.iter().find(|it| it.need == Need::Unknown && !self.is_driven(it))
        {
            let at = open.at;
            warnings.push(
                part.place.fault(format_args!("has a floating input at {at}, which is read as x")),
            );
        }
        let words = counted.into_iter().map(|pin| Ok((pin.role, self.word(part, pin)?)));
        let inputs = Inputs(words.collect::<Parsed<_>>()?);
        let outputs: Vec<_> =
            outputs.iter().map(|pin| self.nets(part, pin)).collect::<Parsed<_>>()?;
        let mut logic = Logic::new(&mut self.draft, part.place.spot);
        parts::build(&mut logic, part, &inputs, &outputs)?;
        if logic.floats {
            warnings.push(part.place.fault("can leave an output floating, which is read as x"));
        }
        logic.finish()
    }

    fn instance(&mut self, part: &Part, module: &str) -> Parsed {
        let mut connections = Vec::new();
        for (number, pin) in part.pins.iter().enumerate() {
            connections.push((number.to_string(), self.nets(part, pin)?));
        }
        let name = match part.name.as_str() {
            "" => format!("{module}_{}", self.draft.instances.len()),
            label => label.to_owned(),
        };
        let (module, spot) = (module.to_owned(), part.place.spot);
        self.draft.instances.push(Instance { module, name, spot, connections });
        Ok(())
    }

    fn port(&mut self, name: &str, part: &Part, is_top: bool) -> Parsed {
        let (pin, spot) = (&part.pins[0], part.place.spot);
        let direction = if pin.role == Role::Output { Direction::Input } else { Direction::Output };
        let mut nets = self.nets(part, pin)?;
        if self.drivers_of(pin).any(|driver| driver.is_none()) {
            // Flattening replaces a port's net, and would lose the place of one that floats.
            let buffer = |&net: &Net| self.draft.gate(GateKind::Buf, &[net], spot);
            nets = nets.iter().map(buffer).collect::<Parsed<_>>()?;
        }
        if is_top {
            self.name(&nets, name)?;
        }
        let range = (nets.len() > 1).then(|| Range::down_from(nets.len()));
        let mut port = Port::new(name, direction, &nets, range);
        if part.name.is_empty() {
            port.description = format!("{UNLABELLED}, at {}", part.place.at);
        }
        self.draft.port(port, spot)
    }

    /// Names the registers, and the wires that tunnels label.
    fn name_inner_nets(&mut self, sheet: &Sheet) -> Parsed {
        let is_register = |part: &&Part| matches!(part.behaviour, Behaviour::Register(_));
        let is_tunnel = |part: &&Part| matches!(part.behaviour, Behaviour::Tunnel);
        let registers = sheet.parts.iter().filter(is_register);
        let labelled = registers.clone().chain(sheet.parts.iter().filter(is_tunnel));
        let labelled = labelled.filter(|it| !it.name.is_empty()).map(|it| (it, it.name.clone()));
        let numbered = registers.enumerate().map(|(number, it)| (it, format!("register{number}")));
        for (part, name) in labelled.chain(numbered) {
            let pin =
                part.pins.iter().find(|pin| pin.role == Role::Output).unwrap_or(&part.pins[0]);
            let nets: Option<Vec<Net>> = self.drivers_of(pin).map(|it| Some(it?.net)).collect();
            self.name(&nets.unwrap_or_default(), &name)?;
        }
        Ok(())
    }

    /// Names those of `nets` that have no name yet.
    fn name(&mut self, nets: &[Net], name: &str) -> Parsed {
        for (bit, &net) in nets.iter().enumerate() {
            if self.draft.builder.net_name(net).is_none() {
                let name = if nets.len() > 1 { format!("{name}[{bit}]") } else { name.to_owned() };
                self.draft.name_bytes += name.len();
                self.draft.builder.name(net, &name);
            }
        }
        NAME_BYTES.check(self.draft.name_bytes, self.draft.spot)
    }
}

impl Driver<'_> {
    /// Whether `part`, which drives `level` if that is fixed, can share a signal with this driver.
    fn tolerates(&self, part: &Part, level: Option<bool>) -> bool {
        use Behaviour::{Pull, SharedClock};
        match (&self.part.behaviour, &part.behaviour) {
            (Pull(_), Pull(_)) => self.level == level,
            (_, Pull(_)) | (SharedClock, SharedClock) => true,
            _ => level.is_some() && self.level == level,
        }
    }
}
