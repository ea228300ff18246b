//! The account of every path between two clocks: as a synchroniser, as data that a synchronised
//! signal qualifies, as a memory read, or as a fault.

use std::fmt;

use super::arrivals::{Arrivals, Found};
use super::domains::Domains;
use crate::error::{Error, Result};
use crate::netlist::{Net, Netlist};
use crate::text::{counted, listed, quoted};

/// What a circuit's crossings are held to.
#[derive(Clone, Default)]
pub(crate) struct Rules {
    /// The fewest flip-flops in a synchroniser.
    pub stages: usize,
    /// Registers whose crossings the user answers for.
    pub waivers: Vec<String>,
    /// The ports whose clock is known, each with that clock.
    pub port_clocks: Vec<(String, Net)>,
}

/// Why a crossing is sound, or is not.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Account {
    Synchroniser,
    /// It raises a reset at once, which then falls through a chain.
    ResetSynchroniser,
    /// It is let through only when the synchroniser of this name says so.
    Qualified(String),
    MemoryRead,
    Waived,
    Fault(String),
}

/// The paths from one register or memory to one register, memory or output.
pub(crate) struct Crossing {
    pub from: String,
    pub to: String,
    /// The sending clock and the receiving one.
    pub clocks: [Net; 2],
    pub senders: Vec<Net>,
    /// For a chain, the first stage behind each sender.
    pub receivers: Vec<Net>,
    /// The flip-flops of its shortest chain, if it is one.
    pub stages: Option<usize>,
    pub account: Account,
}

/// Synchronised bits that are read together, so that only one may change at a time.
pub(crate) struct Bus {
    pub name: String,
    pub senders: Vec<Net>,
    /// What resets the first stages behind it, or a flag that masks the last.
    pub reader_resets: Vec<Net>,
}

/// The crossings of a netlist. It displays as a line or two for each.
pub(crate) struct Structure<'a> {
    pub domains: Domains<'a>,
    pub crossings: Vec<Crossing>,
    pub buses: Vec<Bus>,
    pub warnings: Vec<String>,
}

impl Crossing {
    pub fn is_named(&self, name: &str) -> bool {
        self.from == name || self.to == name
    }

    /// What is wrong with it, if anything.
    pub fn fault(&self) -> Option<&str> {
        if let Account::Fault(fault) = &self.account { Some(fault) } else { None }
    }

    /// Why it needs no synchroniser, if it is exempt.
    pub fn exemption(&self) -> Option<String> {
        match &self.account {
            Account::Synchroniser | Account::Fault(_) => None,
            Account::ResetSynchroniser => {
                Some("a reset that rises at once, and falls through this chain".to_owned())
            }
            Account::Qualified(by) => {
                Some(format!("data that the synchronised {} lets through", quoted(by)))
            }
            Account::MemoryRead => Some("a read of a memory".to_owned()),
            Account::Waived => Some("waived".to_owned()),
        }
    }
}

impl<'a> Structure<'a> {
    pub fn new(netlist: &'a Netlist, rules: &Rules) -> Result<Self> {
        let ports = rules.port_clocks.iter().filter_map(|it| Some((netlist.input(&it.0)?, it.1)));
        let inputs: Vec<_> = ports
            .flat_map(|(port, clock)| port.nets.iter().map(move |&net| (net, clock)))
            .collect();
        let domains = Domains::new(netlist, &inputs)?;
        let clocks = if domains.clocks.len() > 1 { &domains.clocks[..] } else { &[] };
        let mut sides: Vec<_> =
            clocks.iter().map(|&it| Arrivals::new(&domains, it, rules)).collect();

        // An output of no known clock belongs to whichever leaves the fewest faults.
        for port in netlist.outputs() {
            let given = rules.port_clocks.iter().find(|it| it.0 == port.name).map(|it| it.1);
            let readings = sides.iter().enumerate().filter_map(|(place, side)| {
                let is_own = |net: &&Net| {
                    given.map_or(domains.is_launched_by(**net, side.clock), |it| it == side.clock)
                };
                let bits: Vec<Net> = port.nets.iter().filter(is_own).copied().collect();
                let reading = side.read_output(&port.name, &bits);
                (!reading.crossings.is_empty()).then_some((place, reading))
            });
            let faults = |it: &Found| it.crossings.iter().filter_map(Crossing::fault).count();
            if let Some((place, reading)) = readings.min_by_key(|(_, it)| faults(it)) {
                sides[place].found.append(reading);
            }
        }

        let (mut crossings, mut buses, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for mut side in sides {
            buses.extend(side.gather_buses());
            crossings.extend(side.found.crossings);
            warnings.extend(side.found.warnings);
        }
        if let Some(name) =
            rules.waivers.iter().find(|it| !crossings.iter().any(|c| c.is_named(it)))
        {
            let mut names: Vec<&String> = crossings.iter().map(|it| &it.from).collect();
            names.sort();
            names.dedup();
            let known = if names.is_empty() { "none".to_owned() } else { listed(&names, ", ") };
            let name = quoted(name);
            return Err(Error::invalid(format!(
                "no crossing starts or ends at {name}, so it cannot be waived: the senders are {known}"
            )));
        }
        crossings.sort_by(|a, b| (a.clocks[1], &a.to, &a.from).cmp(&(b.clocks[1], &b.to, &b.from)));
        warnings.sort();
        warnings.dedup();
        Ok(Self { domains, crossings, buses, warnings })
    }

    pub fn is_sound(&self) -> bool {
        self.crossings.iter().all(|crossing| crossing.fault().is_none())
    }

    pub fn synchronisers(&self) -> impl Iterator<Item = &Crossing> {
        self.crossings.iter().filter(|crossing| crossing.account == Account::Synchroniser)
    }

    /// `sender (clock) -> receiver (clock)`.
    pub fn route(&self, crossing: &Crossing) -> String {
        let [sending, receiving] = crossing.clocks.map(|clock| self.domains.name_of(clock));
        format!("{} ({sending}) -> {} ({receiving})", crossing.from, crossing.to)
    }

    /// A sentence for each fault.
    pub fn faults(&self) -> Vec<String> {
        let sentence = |it: &Crossing| Some(format!("{}: {}", self.route(it), it.fault()?));
        self.crossings.iter().filter_map(sentence).collect()
    }
}

impl fmt::Display for Structure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for crossing in &self.crossings {
            write!(f, "\n  {}: {}", self.route(crossing), counted(crossing.senders.len(), "bit"))?;
            crossing.stages.iter().try_for_each(|&it| write!(f, ", {}", counted(it, "stage")))?;
            crossing.fault().iter().try_for_each(|it| write!(f, "\n    fault: {it}"))?;
            crossing.exemption().iter().try_for_each(|it| write!(f, "\n    exempt: {it}"))?;
        }
        Ok(())
    }
}
