//! Two combinational circuits are equal, wherever the reference gives no `x`.

use std::sync::Arc;

use super::claim::{Claim, Shape};
use super::model::Model;
use crate::error::{Error, Result};
use crate::netlist::{Builder, Logic, Net, Netlist, PropertyKind};

pub(crate) fn equality(subject: &Netlist, reference: &Netlist) -> Result<Claim> {
    if let Some(netlist) = [subject, reference].into_iter().find(|it| it.is_sequential()) {
        let name = netlist.name();
        return Err(Error::invalid(format!(
            "{name} has flip-flops: only combinational circuits are compared"
        )));
    }
    subject.require_same_ports(reference)?;
    let mut model = Model::new(&Arc::new(subject.clone()), false);
    let twin = |name: &str| subject.input(name).expect("the ports were checked").nets.clone();
    let mut outputs = model.b.instantiate(reference, "", |port| twin(&port.name));
    let borrowed = model.b.properties_mut().split_off(subject.properties().len());
    model
        .b
        .properties_mut()
        .extend(borrowed.into_iter().filter(|it| it.kind == PropertyKind::Assume));

    let name = reference.name().escape_debug();
    let mut unknowns = vec![None; reference.net_count()];
    if reference.undefined_nets().next().is_some() {
        let inputs = reference.inputs().flat_map(|port| twin(&port.name));
        let inputs: Vec<_> = inputs.map(|value| Rails { value, is_unknown: None }).collect();
        let nets = reference.settle(&mut ThreeValued(&mut model.b), &inputs, &[]);
        unknowns = nets.into_iter().map(|rails| rails.is_unknown).collect();
        model.state(format!("Where {name} gives `x`, any value is right."));
    }
    let (always, mut works) = (model.b.constant(true), model.b.constant(false));
    for port in reference.outputs() {
        let is_known = |net: &Net| unknowns[net.index()].map_or(always, |it| model.b.not(it));
        let known: Vec<Net> = port.nets.iter().map(is_known).collect();
        works = known.iter().fold(works, |any, &bit| model.b.or(any, bit));
        let expected = outputs.remove(&port.name).expect("an output of the copy");
        model.expect_where(&port.name, expected, always, |b, bit, differs| {
            b.and(differs, known[bit])
        });
    }
    let statement = format!("It equals {name} for all 2^{} inputs.", subject.input_nets().count());
    model.finish(statement, Shape::Comparison, always, works)
}

/// A bit that may be `x`, in which case its value means nothing.
#[derive(Clone, Copy)]
struct Rails {
    value: Net,
    /// Absent if it never is.
    is_unknown: Option<Net>,
}

/// Gates that follow `x` as a Verilog simulator does.
struct ThreeValued<'a>(&'a mut Builder);

impl ThreeValued<'_> {
    fn either(&mut self, a: Option<Net>, b: Option<Net>) -> Option<Net> {
        a.zip(b).map(|(a, b)| self.0.or(a, b)).or(a).or(b)
    }

    fn may_be_high(&mut self, bit: &Rails) -> Net {
        bit.is_unknown.map_or(bit.value, |it| self.0.or(it, bit.value))
    }
}

impl Logic for ThreeValued<'_> {
    type Bit = Rails;

    fn constant(&mut self, value: bool) -> Rails {
        Rails { value: self.0.constant(value), is_unknown: None }
    }

    fn undefined(&mut self) -> Rails {
        Rails { value: self.0.constant(false), is_unknown: Some(self.0.constant(true)) }
    }

    fn not(&mut self, a: &Rails) -> Rails {
        Rails { value: self.0.not(a.value), ..*a }
    }

    fn and(&mut self, a: &Rails, b: &Rails) -> Rails {
        let is_unknown = self.either(a.is_unknown, b.is_unknown).map(|either| {
            let (a, b) = (self.may_be_high(a), self.may_be_high(b));
            let neither_is_low = self.0.and(a, b);
            self.0.and(either, neither_is_low)
        });
        Rails { value: self.0.and(a.value, b.value), is_unknown }
    }

    fn xor(&mut self, a: &Rails, b: &Rails) -> Rails {
        Rails {
            value: self.0.xor(a.value, b.value),
            is_unknown: self.either(a.is_unknown, b.is_unknown),
        }
    }

    fn mux(&mut self, select: &Rails, low: &Rails, high: &Rails) -> Rails {
        let never = self.0.constant(false);
        let [if_low, if_high] = [low, high].map(|it| it.is_unknown.unwrap_or(never));
        let mut is_unknown = self.0.mux(select.value, if_low, if_high);
        if let Some(is_open) = select.is_unknown {
            let difference = self.xor(low, high);
            let may_differ = self.may_be_high(&difference);
            is_unknown = self.0.mux(is_open, is_unknown, may_differ);
        }
        Rails {
            value: self.0.mux(select.value, low.value, high.value),
            is_unknown: Some(is_unknown),
        }
    }
}
