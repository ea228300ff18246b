//! A circuit in its role, and the way from there to a verdict.

use std::cell::LazyCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::contract::{Contract, Delays};
use super::model::Model;
use super::probe::{Counting, control_differences, sequence_differences};
use super::terms::{Leeway, Terms, Trial};
use super::{Caveats, Claim, Finding, Method, Outcome, Verdict, converter, counter, crossing};
use crate::cdc::{Rules, Structure};
use crate::circuits::{Circuit, Link};
use crate::error::{Error, Result};
use crate::netlist::{Control, Netlist};
use crate::text::listed;

/// A quick look for a fault.
pub(crate) type Scout<'a> = &'a dyn Fn(&Claim) -> Option<Finding>;

/// A netlist with the ports of a built-in, and that built-in, whose behaviour it should have.
pub(crate) struct Subject {
    pub netlist: Arc<Netlist>,
    pub circuit: Circuit,
    /// What reading the circuit and binding its ports assumed, or warned of.
    pub caveats: Caveats,
    /// As in [`Rules::waivers`].
    pub waivers: Vec<String>,
    /// Whether it is that very built-in.
    pub is_built_in: bool,
    /// Whether it is a counter with no enable, so that its `en` is of our making.
    pub has_added_enable: bool,
    pub(super) contract: Contract,
    /// How it is known to differ from that, each with the option that would allow for it.
    pub(super) other_interface: Vec<String>,
    /// Whether a counter's reset reaches only some of its outputs at once.
    pub(super) overlooks_reset: bool,
    /// Whether it is a converter whose reset is held idle, and that powers up as that leaves it.
    pub(super) has_idle_reset: bool,
}

impl Subject {
    pub fn new(netlist: Netlist, circuit: Circuit) -> Result<Self> {
        let pattern = circuit.build()?;
        pattern.require_same_ports(&netlist)?;
        let names =
            |netlist: &Netlist| netlist.clocks().map(|it| it.name.clone()).collect::<BTreeSet<_>>();
        let (wanted, found) = (names(&pattern), names(&netlist));
        if wanted.len() != found.len() || wanted.len() > 1 && wanted != found {
            let [wanted, found] = [wanted, found].map(|names| match Vec::from_iter(names) {
                names if names.is_empty() => "none".to_owned(),
                names => listed(&names, " and "),
            });
            return Err(Error::invalid(format!(
                "the clocks must be {wanted}, but the circuit's are {found}"
            )));
        }
        let is_built_in = pattern == netlist;
        let netlist = crossing::with_plain_ports(netlist, &circuit)?;
        let mut subject = Self { is_built_in, ..Self::unchecked(netlist, circuit) };
        if matches!(&subject.circuit, Circuit::Synchroniser(sync) if !sync.resets.is_safe) {
            subject.contract.delays =
                Delays { shown: 0, ..Counting::of(&subject.netlist, 0).delays() };
        }
        Ok(subject)
    }

    pub fn built_in(circuit: Circuit) -> Result<Self> {
        let netlist = crossing::with_plain_ports(circuit.build()?, &circuit)?;
        Ok(Self { is_built_in: true, ..Self::unchecked(netlist, circuit) })
    }

    /// `netlist` is trusted to have the ports that its claim needs.
    pub(super) fn unchecked(netlist: Netlist, circuit: Circuit) -> Self {
        let (netlist, caveats, waivers) = (Arc::new(netlist), Caveats::default(), Vec::new());
        Self {
            netlist,
            contract: Contract::of(&circuit),
            circuit,
            caveats,
            waivers,
            is_built_in: false,
            has_added_enable: false,
            other_interface: Vec::new(),
            overlooks_reset: false,
            has_idle_reset: false,
        }
    }

    /// Puts the subject's claim to `test`, on the strictest terms that it can meet. `test` is also
    /// told whether the claim is already known to fail. A `scout` rules terms out at less cost.
    pub fn judge(
        &self,
        method: Method,
        scout: Option<Scout>,
        mut test: impl FnMut(&Arc<Claim>, bool) -> Result<Finding>,
    ) -> Result<Outcome> {
        let structure = self.structure()?;
        let is_unsound = structure.as_ref().is_some_and(|it| !it.is_sound());
        let strict = self.strict_terms(structure.as_ref());
        let leeway = LazyCell::new(|| Leeway::new(self, strict));
        let settle = |first: Terms, test: &mut dyn FnMut(&Arc<Claim>) -> Result<Finding>| {
            let mut attempt = |terms: Terms| {
                let claim = Arc::new(self.claim(structure.as_ref(), terms)?);
                Ok(Trial { terms, finding: test(&claim)?, claim })
            };
            match attempt(first)? {
                trial if trial.finding.verdict != Verdict::Refuted || is_unsound => Ok(trial),
                trial => leeway.settle(trial, attempt),
            }
        };
        let scouted = scout.filter(|_| structure.is_some()).map(|scout| {
            settle(strict, &mut |claim| {
                Ok(scout(claim).unwrap_or_else(|| Finding::holds(String::new(), &[])))
            })
        });
        let mut trial = match scouted.transpose()? {
            Some(trial) if trial.finding.verdict == Verdict::Refuted => {
                let clearer =
                    Some(test(&trial.claim, true)?).filter(|it| it.verdict == Verdict::Refuted);
                Trial { finding: clearer.unwrap_or(trial.finding), ..trial }
            }
            scouted => {
                settle(scouted.map_or(strict, |it| it.terms), &mut |claim| test(claim, is_unsound))?
            }
        };
        let (mut caveats, verdict) = (self.caveats.clone(), trial.finding.verdict);
        caveats.warnings.extend(self.warnings());
        if verdict == Verdict::Refuted || trial.terms != strict {
            caveats.warnings.extend(leeway.warnings(self, trial.terms, verdict));
        }
        if verdict == Verdict::Refuted && !is_unsound {
            trial.finding.put_down_to(&self.differences());
        }
        let outcome = Outcome::new(method, &trial.claim, trial.finding, caveats);
        Ok(match &structure {
            Some(structure) => outcome.with_structure(structure),
            None => outcome,
        })
    }

    /// The claim on a block with one clock, as a simulator would try it: from its power-up values, and
    /// with a reset of one edge.
    pub fn claim_from_power_up(&self) -> Result<Claim> {
        self.claim(None, Terms { trusts_power_up: true, ..self.strict_terms(None) })
    }

    /// How a subject that has failed differs from its contract, if options would allow for that.
    fn differences(&self) -> Vec<String> {
        match &self.circuit {
            Circuit::Counter(options) => {
                let (netlist, stages) = (&self.netlist, self.contract.trail.stages);
                let sequence = sequence_differences(netlist, options, stages).unwrap_or_default();
                [sequence, control_differences(netlist, options, stages)].concat()
            }
            _ => self.other_interface.clone(),
        }
    }

    fn claim(&self, structure: Option<&Structure>, terms: Terms) -> Result<Claim> {
        let model = Model::new(&self.netlist, terms.trusts_power_up);
        match &self.circuit {
            Circuit::Encoder(_) => converter::encoder(model, self.contract.trail.stages),
            Circuit::Decoder(decoder) => converter::decoder(model, decoder.stages),
            Circuit::Counter(options) => {
                let trail = &self.contract.trail;
                counter::claim(model, options, trail, terms.reset_edges, self.overlooks_reset)
            }
            _ => crossing::claim(model, self, structure.expect("it has two clocks"), terms),
        }
    }

    fn strict_terms(&self, structure: Option<&Structure>) -> Terms {
        let stages = structure.and_then(|it| it.synchronisers().filter_map(|it| it.stages).max());
        let queueing = &self.contract.queueing;
        let latency = match &self.circuit {
            Circuit::Fifo(_) if queueing.is_latency_stated => queueing.latency,
            Circuit::Fifo(fifo) => {
                let more_stages = stages.unwrap_or(0).saturating_sub(fifo.pointer_stages());
                (fifo.latency() + more_stages).max(queueing.latency)
            }
            _ => 0,
        };
        let is_converter = matches!(self.circuit, Circuit::Encoder(_) | Circuit::Decoder(_));
        let trusts_power_up = !is_converter && self.resets().is_empty();
        Terms { reset_edges: 1, trusts_power_up, latency, most_words: *queueing.capacity.end() }
    }

    fn structure(&self) -> Result<Option<Structure<'_>>> {
        let Link { sides, sync_stages: stages, resets, .. } = match self.circuit.link() {
            Some(link) => link,
            None if self.waivers.is_empty() => return Ok(None),
            None => {
                return Err(Error::invalid(
                    "nothing crosses clocks here, so nothing can be waived",
                ));
            }
        };
        let clocks = sides.map(|side| self.control(&format!("{side}_clk"), true).net);
        let ports = self.netlist.inputs().chain(self.netlist.outputs());
        let port_clocks = (ports
            .filter(|port| !(self.contract.shares_reset && port.name.ends_with("_rst"))))
        .map(|port| (port.name.clone(), clocks[usize::from(crossing::is_receivers(&port.name))]))
        .collect();
        let rules = Rules { stages, waivers: self.waivers.clone(), port_clocks };
        let mut structure = Structure::new(&self.netlist, &rules)?;
        if resets.is_safe {
            // They are of signals that may arrive in either order, and that claim tries each order.
            structure.warnings.clear();
        }
        Ok(Some(structure))
    }

    fn control(&self, input: &str, level: bool) -> Control {
        Control { net: self.netlist.input(input).expect("the ports were checked").nets[0], level }
    }

    /// The resets that the claim works.
    pub(super) fn resets(&self) -> Vec<Control> {
        match &self.circuit {
            Circuit::Encoder(_) | Circuit::Decoder(_) => Vec::new(),
            Circuit::Counter(it) => {
                it.reset_port().map(|name| self.control(name, !it.reset_low)).into_iter().collect()
            }
            circuit => {
                let sides = circuit.link().into_iter().flat_map(|it| it.sides);
                let names = sides.map(|side| format!("{side}_rst"));
                let present = names.filter(|name| self.netlist.input(name).is_some());
                present.map(|name| self.control(&name, true)).collect()
            }
        }
    }
}
