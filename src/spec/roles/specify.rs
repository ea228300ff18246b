//! Completing a one-clock specification from the match, and from what the circuit does.

use super::Kind;
use super::behaviour::{contrary_reset, latency};
use super::direction;
use super::matching::Matching;
use super::names::{Fit, Role};
use crate::circuits::{Circuit, Counter, MAX_STAGES, ResetKind};
use crate::error::{Error, Result, within_limit};
use crate::netlist::{Control, Direction, Netlist, Timing};
use crate::spec::contract::Trail;
use crate::spec::probe::{Step, refuse_prescaler, step_under, trail};
use crate::spec::reset::{LONGEST_RESET, Restored};
use crate::spec::{Caveats, Stated, Subject};
use crate::text::{listed, quoted};

impl Matching<'_> {
    /// `circuit` holds what the user has stated, and the netlist fills in the rest. It gives the
    /// match too, for the user to read.
    pub fn bind(mut self, mut circuit: Circuit, stated: &Stated) -> Result<(Subject, String)> {
        self.check_clocks()?;
        let is_stated_low = matches!(&circuit, Circuit::Counter(it) if it.reset_low);
        self.find_reset_level(is_stated_low);
        let reset = self
            .part(Role::Reset)
            .map(|it| Control { net: it.signal.nets[0], level: !(it.inverted || is_stated_low) });
        let restored = reset.map(|reset| Restored::by(self.netlist, &[reset], LONGEST_RESET));
        let mut overlooks_reset = false;
        if let Circuit::Counter(counter) = &mut circuit {
            let outputs = self.parts.iter().filter(|it| it.signal.direction == Direction::Output);
            let bits = outputs.flat_map(|it| &it.signal.nets);
            let at_once: Vec<bool> = bits
                .map(|net| restored.as_ref().is_some_and(|it| it.at_once[net.index()].is_some()))
                .collect();
            let is_async = restored.as_ref().is_some_and(|it| {
                self.netlist.flip_flops().any(|(net, _)| it.at_once[net.index()].is_some())
            });
            let timing = if at_once.contains(&false) { Timing::Sync } else { Timing::Async };
            overlooks_reset = !stated.has_reset_kind
                && is_async
                && timing == Timing::Sync
                && at_once.contains(&true);
            self.specify(counter, timing, stated.has_reset_kind)?;
        }
        let stages = match (self.kind, self.part(Role::Gray), self.part(Role::Bin)) {
            (Kind::Bin2gray, Some(gray), Some(bin)) => {
                latency(self.netlist, &bin.signal.nets, &gray.signal.nets)
            }
            (Kind::Gray2bin, Some(gray), Some(bin)) => {
                latency(self.netlist, &gray.signal.nets, &bin.signal.nets)
            }
            _ => 0,
        };
        let stages = stated.stages.unwrap_or(stages);
        within_limit("the number of stages", stages, MAX_STAGES)?;
        if let Circuit::Decoder(decoder) = &mut circuit {
            decoder.stages = stages;
        }
        // A converter's reset is held idle, so what it would have restored counts as its start.
        let reset_first = restored.filter(|_| self.kind != Kind::Counter).map(|restored| {
            let mut restored = restored.in_the_end.into_iter();
            self.netlist.powering_up_as(
                self.netlist.power_up_state().map(|it| restored.next().flatten().or(it)),
            )
        });
        let inner = reset_first.as_ref().unwrap_or(self.netlist);
        let both = self.settle_requests(inner, &circuit, stages)?;
        let netlist = self.wrap(inner, &circuit, both)?;
        self.check_clocking(&netlist, stages)?;
        let report = self.report(&circuit, stages);
        if let (Circuit::Counter(options), true) = (&circuit, self.lacks_enable()) {
            refuse_prescaler(&netlist, options)?;
        }
        let trail = match &circuit {
            Circuit::Counter(options) => trail(&netlist, options, stages),
            _ => Trail { stages, ..Trail::default() },
        };
        let observed =
            self.part(Role::Increment).map(|_| direction::describe(both)).into_iter().collect();
        let has_added_enable = self.lacks_enable();
        let caveats =
            Caveats { observed, assumptions: self.assumptions(&circuit), warnings: self.warnings };
        let mut subject = Subject::unchecked(netlist, circuit);
        subject.contract.trail = trail;
        subject.has_added_enable = has_added_enable;
        Ok((
            Subject { caveats, overlooks_reset, has_idle_reset: reset_first.is_some(), ..subject },
            report,
        ))
    }

    fn check_clocking(&self, wrapped: &Netlist, stages: usize) -> Result<()> {
        match (stages > 0 || self.kind == Kind::Counter, wrapped.is_sequential()) {
            (true, false) => Err(Error::invalid(
                "the circuit has no flip-flops, so it is no counter and no pipeline",
            )),
            (false, true) => Err(Error::invalid(
                "a converter with no stages is combinational, but the circuit has flip-flops",
            )),
            _ => Ok(()),
        }
    }

    /// What a counter with `inc` and `dec` does when both are high. If `dec` does nothing by
    /// itself, then it is a direction and `inc` is the enable.
    fn settle_requests(
        &mut self,
        inner: &Netlist,
        circuit: &Circuit,
        stages: usize,
    ) -> Result<Step> {
        let Some(increment) = self.part(Role::Increment) else { return Ok(Step::Hold) };
        let probed = self.wrap(inner, circuit, Step::Hold)?;
        let could_enable = Role::Enable.fits(&increment.signal.name, 1, Fit::Word).is_some();
        if could_enable
            && self.part(Role::Enable).is_none()
            && step_under(&probed, direction::DOWN_ALONE, stages) == Step::Hold
        {
            for part in &mut self.parts {
                match part.role {
                    Role::Increment => part.role = Role::Enable,
                    Role::Decrement => (part.role, part.inverted) = (Role::Up, !part.inverted),
                    _ => {}
                }
            }
        }
        Ok(step_under(&probed, direction::BOTH, stages))
    }

    /// What a reset does outweighs its name, but not an option that says that it is active low.
    fn find_reset_level(&mut self, is_stated_low: bool) {
        let is_mapped = self.settled.contains(&Role::Reset);
        let Some(reset) = self.parts.iter_mut().find(|part| part.role == Role::Reset) else {
            return;
        };
        let is_stated = is_stated_low || is_mapped && reset.inverted;
        if !is_stated {
            self.warnings.extend(contrary_reset(self.netlist, &reset.signal, &mut reset.inverted));
        }
    }

    fn assumptions(&self, circuit: &Circuit) -> Vec<String> {
        let inputs = self.ordered().filter(|part| part.signal.direction == Direction::Input);
        let held = inputs.filter(|part| Self::input_name(part.role, circuit).is_none());
        let held = held.map(|it| {
            format!("{} is held at {}.", quoted(&it.signal.name), u8::from(Self::held_level(it)))
        });
        let enable = "It has no enable, so `en` stands for a clock enable that is added to it.";
        held.chain(self.assumptions.clone())
            .chain(self.lacks_enable().then(|| enable.to_owned()))
            .collect()
    }

    fn check_clocks(&self) -> Result<()> {
        let clocks: Vec<&str> = self.netlist.clocks().map(|port| port.name.as_str()).collect();
        if clocks.len() > 1 {
            let clocks = listed(&clocks, ", ");
            return Err(Error::invalid(format!("--as needs one clock, but there are {clocks}")));
        }
        match self.netlist.memories().iter().all(|memory| memory.read_data.is_empty()) {
            true => Ok(()),
            false => Err(Error::invalid(
                "a counter or a converter cannot have a memory with a registered read",
            )),
        }
    }

    fn specify(&mut self, counter: &mut Counter, timing: Timing, states_reset: bool) -> Result<()> {
        let reset = self.parts.iter_mut().find(|part| part.role == Role::Reset);
        if !states_reset {
            counter.reset = match (&reset, timing) {
                (None, _) => ResetKind::None,
                (_, Timing::Async) => ResetKind::Async,
                (_, Timing::Sync) => ResetKind::Sync,
            };
        }
        let mut needs_reset = counter.reset_low || counter.reset != ResetKind::None;
        if let Some(reset) = reset.filter(|_| needs_reset) {
            reset.inverted |= counter.reset_low;
            counter.reset_low = reset.inverted;
        }
        for (role, is_wanted) in [
            (Role::Reset, &mut needs_reset),
            (Role::Up, &mut counter.up_down),
            (Role::Load, &mut counter.load),
            (Role::Bin, &mut counter.binary_out),
            (Role::Last, &mut counter.last),
        ] {
            let is_played = self.part(role).is_some()
                || role == Role::Up && self.part(Role::Increment).is_some();
            if *is_wanted && !is_played {
                let role = role.name();
                return Err(Error::invalid(format!(
                    "the options call for the port {role}, and none fits: name it with --map \
                     {role}=PORT"
                )));
            }
            *is_wanted = is_played;
        }
        if self.loads_binary && counter.short_period().is_some() {
            return Err(Error::invalid("load_bin cannot be judged with a short --modulus"));
        }
        counter.validate()
    }
}
