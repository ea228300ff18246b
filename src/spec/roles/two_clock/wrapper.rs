//! Putting a two-clock block behind ports that are named for their roles.

use super::Roles;
use super::cast::{Cast, Part};
use crate::circuits::Circuit;
use crate::error::{Error, Result};
use crate::netlist::{Builder, Direction, FlipFlop, Net, Netlist, Timing};
use crate::spec::probe::Remarks;
use crate::spec::roles::report::port_table;
use crate::spec::roles::signals::inverted_if;
use crate::spec::{Arithmetic, Caveats, Subject};
use crate::text::{listed, quoted};

impl Part {
    /// Whether it is a synchroniser's count, which the block's users keep.
    fn is_given_count(&self) -> bool {
        self.signal.direction == Direction::Input
            && ["src_count", "src_gray"].contains(&&*self.role)
    }

    fn is_word(&self) -> bool {
        ["_data", "_count", "_gray", "_level"].iter().any(|ending| self.role.ends_with(ending))
    }
}

impl Cast<'_> {
    /// `wanted` gives the width of a role, if it is known.
    pub fn check_widths(&self, wanted: impl Fn(&str) -> Option<usize>) -> Result<()> {
        let misfit = |Part { role, signal, .. }: &Part| {
            let (found, name) = (signal.nets.len(), quoted(&signal.name));
            let wanted = wanted(role).filter(|&it| it != found)?;
            Some(format!("{name} has {found} bits, but {role} needs {wanted}"))
        };
        match &self.parts.iter().filter_map(misfit).collect::<Vec<_>>()[..] {
            [] => Ok(()),
            misfits => Err(Error::invalid(misfits.join("; "))),
        }
    }

    fn ordered<'c>(&'c self, roles: &'c Roles) -> impl Iterator<Item = &'c Part> {
        roles.iter().flat_map(|(role, _)| self.parts.iter().filter(move |part| part.role == *role))
    }

    /// A shared reset is the receiver's, and the sender's is then a port that the block ignores.
    fn shares_reset(&self) -> bool {
        let has = |roles: [&str; 2]| roles.iter().any(|role| self.part(role).is_some());
        has(["rd_rst", "dst_rst"]) && !has(["wr_rst", "src_rst"])
    }

    pub fn wrap(&self, roles: &Roles, sides: [&str; 2]) -> Result<Netlist> {
        let mut b = Builder::new(self.netlist.name());
        let (given_count, sender_reset) =
            (self.parts.iter().find(|it| it.is_given_count()), format!("{}_rst", sides[0]));
        // By net of the circuit: what drives each input bit.
        let mut outer: Vec<Option<Net>> = vec![None; self.netlist.net_count()];
        let mut connect = |b: &mut Builder, part: &Part, nets: Vec<Net>| {
            let nets = inverted_if(b, nets, part.is_inverted);
            part.signal.nets.iter().zip(nets).for_each(|(net, it)| outer[net.index()] = Some(it));
        };
        for (role, _) in roles.iter().filter(|it| it.1[0] == Direction::Input) {
            let is_added = *role == sender_reset && self.shares_reset()
                || given_count.is_some() && ["src_clk", "src_inc"].contains(role);
            let nets = match self.part(role) {
                Some(part) if part.is_word() => b.input_bus(role, part.signal.nets.len()),
                None if !is_added => continue,
                _ => vec![b.input(role)],
            };
            let parts = self.parts.iter().filter(|part| part.role == *role);
            parts.for_each(|part| connect(&mut b, part, nets.clone()));
        }
        if let Some(part) = given_count {
            let count = users_count(&mut b, part);
            b.output_bus(&part.role, &count);
            connect(&mut b, part, count);
        }
        for (signal, value) in &self.ties {
            for (net, bit) in signal.nets.iter().zip(value.bits()) {
                outer[net.index()] = Some(b.constant(bit));
            }
        }
        let unread = b.constant(false);
        let driver = |net: &Net| outer[net.index()].unwrap_or(unread);
        let copies = b.copy_in(self.netlist, "", |port| port.nets.iter().map(driver).collect());
        for part in self.ordered(roles).filter(|part| part.signal.direction == Direction::Output) {
            let nets = part.signal.nets.iter().map(|net| copies[net.index()]).collect();
            let nets = inverted_if(&mut b, nets, part.is_inverted);
            match part.is_word() {
                true => b.output_bus(&part.role, &nets),
                false => b.output(&part.role, nets[0]),
            }
        }
        b.sweep();
        let netlist = b.finish()?;
        match sides.iter().find(|side| netlist.clocks().all(|it| it.name != format!("{side}_clk")))
        {
            Some(side) => Err(Error::invalid(format!(
                "the clocks must be two, but nothing that is judged depends on {side}_clk"
            ))),
            None => Ok(netlist),
        }
    }

    pub fn subject(&self, netlist: Netlist, circuit: Circuit, remarks: Remarks) -> Subject {
        let (mut assumptions, mut warnings) = (self.assumptions.clone(), self.warnings.clone());
        let spare = self.free.iter().filter(|it| it.signal.direction == Direction::Output);
        let spare: Vec<&str> = spare.map(|it| &*it.signal.name).collect();
        if !spare.is_empty() {
            assumptions.push(format!("These outputs are not judged: {}.", listed(&spare, ", ")));
        }
        let busy = self.parts.iter().filter(|part| part.role.ends_with("_busy"));
        assumptions.extend(busy.map(|it| {
            format!(
                "While {} says that its side is in reset, that side is left alone.",
                quoted(&it.signal.name)
            )
        }));
        if self.shares_reset() {
            assumptions.push("Its one reset ends at a safe time for both clocks.".to_owned());
        }
        warnings.extend(remarks.warnings);
        let mut subject = Subject::unchecked(netlist, circuit);
        subject.caveats = Caveats { observed: remarks.observed, assumptions, warnings };
        subject.other_interface = remarks.other_interface;
        subject.contract.shares_reset = self.shares_reset();
        subject
    }

    pub fn report(&self, roles: &Roles) -> String {
        let row = |part: &Part| {
            let is_shared = part.role.ends_with("_rst") && self.shares_reset();
            let remark = match (part.is_inverted, part.role.ends_with("_rst")) {
                (true, true) => " (active low)",
                (true, false) => ", inverted",
                _ => "",
            };
            let role = if is_shared { "both resets" } else { &part.role };
            (role.to_owned(), format!("{}{remark}", part.signal.label))
        };
        let free = self.free.iter().map(|it| &it.signal);
        port_table(self.netlist, self.ordered(roles).map(row).collect(), &self.ties, free)
    }
}

/// The register in which a block's users keep the count that they give it.
fn users_count(b: &mut Builder, part: &Part) -> Vec<Net> {
    let input =
        |name: &str| b.ports().iter().find(|port| port.name == name).map(|port| port.nets[0]);
    let [clock, increment] = ["src_clk", "src_inc"].map(|name| input(name).expect("an added port"));
    let (reset, never) = (input("src_rst"), b.constant(false));
    let (word, is_gray) =
        (b.wire_bus(&part.signal.name, part.signal.nets.len()), part.role == "src_gray");
    let count = if is_gray { b.binary_of(&word) } else { word.clone() };
    let next = b.count(&count, &increment, &never);
    for (&q, data) in word.iter().zip(if is_gray { b.gray_of(&next) } else { next }) {
        let cell = FlipFlop::new(clock, data);
        match reset {
            Some(reset) => b.drive(q, cell.with_reset(Timing::Sync, reset, false)),
            None => b.drive(q, cell.with_power_up(false)),
        }
    }
    word
}
