//! The two-clock blocks have many ports of one width, so nothing is guessed for them: each is found
//! under its own name, or by `--map`.

use std::collections::HashMap;

use crate::circuits::Circuit;
use crate::error::{Error, Result};
use crate::netlist::{Builder, Direction, Net, Netlist, Port};
use crate::spec::Subject;
use crate::spec::crossing::side_names;
use crate::text::{listed, quoted};
use crate::word::Word;

/// A user's circuit, with the `--map` and `--tie` options for it.
pub(super) struct ByName<'a> {
    pub netlist: &'a Netlist,
    pub map: &'a [(String, String)],
    pub tie: &'a [(String, String)],
}

impl ByName<'_> {
    /// The port that has `role`, and whether it is the inverse of it.
    pub fn port(&self, role: &str, direction: Direction) -> Result<(&Port, bool)> {
        let name =
            self.map.iter().rfind(|(mapped, _)| mapped == role).map_or(role, |(_, port)| port);
        let (name, is_inverted) = name.strip_prefix('!').map_or((name, false), |name| (name, true));
        let port =
            self.netlist.ports().iter().find(|it| it.name == name && it.direction == direction);
        let kind = if direction == Direction::Input { "input" } else { "output" };
        let missing = || {
            Error::invalid(format!("there is no {kind} {}: give --map {role}=PORT", quoted(name)))
        };
        port.map(|port| (port, is_inverted)).ok_or_else(missing)
    }

    pub fn bind(&self, circuit: Circuit) -> Result<Subject> {
        let pattern = circuit.build()?;
        let netlist = self.wrap(&pattern)?;
        let port_of =
            |side| self.port(&format!("{side}_rst"), Direction::Input).map(|it| &it.0.name);
        let [first, second] = side_names(&circuit).map(port_of);
        let mut subject =
            Subject { shares_reset: first? == second?, ..Subject::new(netlist, circuit)? };
        let played = pattern.outputs().filter_map(|it| self.port(&it.name, it.direction).ok());
        let played: Vec<&String> = played.map(|(port, _)| &port.name).collect();
        let spare = self.netlist.outputs().map(|it| &it.name).filter(|it| !played.contains(it));
        let spare: Vec<&String> = spare.collect();
        if !spare.is_empty() {
            let spare = listed(&spare, ", ");
            subject.caveats.assumptions.push(format!("These outputs are not judged: {spare}."));
        }
        Ok(subject)
    }

    /// The circuit, behind the ports of `pattern`.
    fn wrap(&self, pattern: &Netlist) -> Result<Netlist> {
        if let Some((role, _)) =
            self.map.iter().find(|(role, _)| pattern.ports().iter().all(|it| it.name != *role))
        {
            return Err(Error::invalid(format!(
                "{} is not a port of {}",
                quoted(role),
                pattern.name()
            )));
        }
        let mut b = Builder::new(self.netlist.name());
        let mut connections: HashMap<&str, Vec<Net>> = HashMap::new();
        for role in pattern.ports().iter().filter(|it| it.direction == Direction::Input) {
            let nets = if role.range.is_some() {
                b.input_bus(&role.name, role.width())
            } else {
                vec![b.input(&role.name)]
            };
            let (port, is_inverted) = self.fitting_port(role)?;
            if is_inverted && pattern.is_clock(role) {
                return Err(Error::invalid(format!(
                    "--map cannot invert the clock {}: either edge is judged as it is",
                    role.name
                )));
            }
            let is_taken =
                connections.insert(&port.name, inverted_if(&mut b, nets, is_inverted)).is_some();
            if is_taken && !role.name.ends_with("_rst") {
                return Err(Error::invalid(format!("{} already has a role", quoted(&port.name))));
            }
        }
        for (name, value) in self.tie {
            let port = self.netlist.input(name).ok_or_else(|| {
                Error::invalid(format!("there is no input {} to tie", quoted(name)))
            })?;
            connections.insert(
                name,
                Word::parse(port.width(), value)?.bits().map(|bit| b.constant(bit)).collect(),
            );
        }
        let mut inputs = self.netlist.clocks().chain(self.netlist.inputs());
        if let Some(spare) = inputs.find(|it| !connections.contains_key(&*it.name)) {
            let name = quoted(&spare.name);
            return Err(Error::invalid(format!(
                "the input {name} has no role: give it one with --map, or --tie it"
            )));
        }
        let outputs = b.instantiate(self.netlist, "", |port| connections[&*port.name].clone());
        for role in pattern.outputs() {
            let (port, is_inverted) = self.fitting_port(role)?;
            let nets = inverted_if(&mut b, outputs[&port.name].clone(), is_inverted);
            b.add_port(Port { nets, ..role.clone() });
        }
        b.sweep();
        b.finish()
    }

    fn fitting_port(&self, role: &Port) -> Result<(&Port, bool)> {
        match self.port(&role.name, role.direction)? {
            (port, _) if port.width() != role.width() => {
                let (name, found, wanted) = (quoted(&port.name), port.width(), role.width());
                Err(Error::invalid(format!(
                    "{name} has {found} bits, but {} needs {wanted}",
                    role.name
                )))
            }
            found => Ok(found),
        }
    }
}

pub(super) fn inverted_if(b: &mut Builder, nets: Vec<Net>, is_inverted: bool) -> Vec<Net> {
    nets.into_iter().map(|net| if is_inverted { b.not(net) } else { net }).collect()
}
