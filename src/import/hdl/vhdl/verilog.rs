//! GHDL's netlist as Verilog that means what the VHDL does, with a statement for each gate.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dump::{Gate, Module, Net, Port};
use super::names::Names;
use super::synthesis::Release;
use super::text::Text;
use super::{assertions, defaults, latches, memories, operators};
use crate::import::fault::{Fault, Parsed};
use crate::import::hdl::tokens::is_any;
use crate::text::quoted;

pub(super) const STRAY_EDGE: &str = "GHDL finds no flip-flop for this clock edge";

/// A module as its instances see it.
struct Interface {
    name: String,
    inputs: Vec<String>,
    input_widths: Vec<usize>,
    outputs: Vec<String>,
}

/// Writes one module.
pub(super) struct Writer<'a> {
    pub module: &'a Module<'a>,
    pub text: &'a Text<'a>,
    names: Names,
    /// The nets that the user has named.
    named: FxHashMap<Net, String>,
    pub release: Release,
    pub has_tri_states: bool,
    /// That of the last gate which had one.
    place: &'a str,
    verilog: String,
    images: &'a mut Vec<(String, String)>,
}

pub(super) struct Verilog {
    pub text: String,
    /// The name and the text of each file that it loads into a memory.
    pub images: Vec<(String, String)>,
}

pub(super) fn write(
    modules: &[Module],
    text: &Text,
    release: Release,
    warnings: &mut Vec<Fault>,
) -> Parsed<Verilog> {
    let (mut interfaces, mut scopes) = (FxHashMap::default(), Vec::new());
    let mut module_names = Names::default();
    for module in modules.iter().filter(|it| it.boundary.is_some()) {
        let mut names = Names::default();
        let mut ports = |ports: &[Port]| ports.iter().map(|it| names.add(it.name)).collect();
        let (inputs, outputs) = (ports(&module.inputs), ports(&module.outputs));
        let input_widths = module.inputs.iter().map(|it| it.width).collect();
        let name = module_names.add(module.name);
        if interfaces
            .insert(module.name, Interface { name, inputs, input_widths, outputs })
            .is_some()
        {
            return Err(Fault::new(
                text.spot(module.boundary.as_ref().map_or("", |it| it.place)),
                "GHDL gives this entity the name of another, and does not tell them apart: rename one",
            ));
        }
        scopes.push((module, names));
    }
    let has_tri_states = text.has_tri_states();
    let (mut verilog, mut images) = (String::new(), Vec::new());
    for (module, names) in scopes {
        let (named, images) = (FxHashMap::default(), &mut images);
        let mut writer = Writer {
            module,
            text,
            names,
            named,
            release,
            has_tri_states,
            place: "",
            verilog,
            images,
        };
        writer.write_module(&interfaces, warnings)?;
        verilog = writer.verilog;
    }
    Ok(Verilog { text: verilog, images })
}

pub(super) fn range(width: usize) -> String {
    if width > 1 { format!("[{}:0] ", width - 1) } else { String::new() }
}

impl<'a> Writer<'a> {
    fn write_module(
        &mut self,
        interfaces: &FxHashMap<&str, Interface>,
        warnings: &mut Vec<Fault>,
    ) -> Parsed {
        let (module, interface) = (self.module, &interfaces[self.module.name]);
        let Some(boundary) = &module.boundary else { return Ok(()) };
        let unassigned = latches::refuse(module, self.text)?;
        self.write_ports(boundary, interface)?;
        module.gates.iter().for_each(|gate| self.declare(gate));
        let clocks = assertions::Clocks::of(module);
        for gate in &module.gates {
            let statement = match gate.kind {
                _ if gate.is_memory() => {
                    let name = self.names.add(gate.name);
                    memories::write(self, gate, &name)?;
                    continue;
                }
                "$assert" | "$assume" => assertions::statement(self, gate, &clocks, warnings)?,
                kind if !kind.starts_with('$') => self.instance(gate, interfaces.get(kind))?,
                _ => self.statement(gate, &unassigned)?,
            };
            self.push(gate, &statement);
        }
        self.verilog += "endmodule\n";
        Ok(())
    }

    fn write_ports(&mut self, boundary: &'a Gate, interface: &Interface) -> Parsed {
        let (module, mut ports, mut assignments) = (self.module, Vec::new(), String::new());
        for (&net, name) in boundary.outputs.iter().zip(&interface.inputs) {
            ports.extend((net.width > 0).then(|| format!("input {}{name}", range(net.width))));
            self.named.insert(net, name.clone());
        }
        for (pin, (port, name)) in module.outputs.iter().zip(&interface.outputs).enumerate() {
            let source = module.source(boundary, pin);
            let is_inout = source.is_some_and(|it| matches!(it.kind, "$inout" | "$iinout"));
            let direction = if is_inout { "inout" } else { "output" };
            ports.extend(
                (port.width > 0).then(|| format!("{direction} {}{name}", range(port.width))),
            );
            self.named
                .extend(boundary.input(pin).filter(|_| is_inout).map(|it| (it, name.clone())));
        }
        self.push(boundary, &format!("module {}({});", interface.name, ports.join(", ")));
        for gate in module.gates.iter().filter(|it| it.is_signal()) {
            self.named.extend(gate.output().map(|net| (net, self.names.add(gate.name))));
        }
        for (pin, name) in interface.outputs.iter().enumerate() {
            let is_driven = |net: &Net| net.width > 0 && self.named.get(net) != Some(name);
            if boundary.input(pin).filter(is_driven).is_some() {
                assignments +=
                    &format!("assign {name} = {};", defaults::of_output(self, boundary, pin)?);
            }
        }
        self.push(boundary, &assignments);
        Ok(())
    }

    fn declare(&mut self, gate: &'a Gate) {
        let (kind, nets) = match gate.kind {
            _ if gate.is_flip_flop() => ("reg", gate.outputs.first()),
            "$pmux" => ("reg", gate.outputs.first()),
            // The first output of a memory's port only leads to the next port.
            "$mem_rd" => ("wire", gate.outputs.last()),
            "$mem_rd_sync" => ("reg", gate.outputs.last()),
            "$memory" | "$memory_init" | "$mem_wr_sync" | "$posedge" | "$negedge" => return,
            kind if kind.starts_with("$const_") => return,
            kind if kind.starts_with('$') => ("wire", gate.outputs.first()),
            _ => {
                gate.outputs.iter().for_each(|&net| self.declare_net(gate, "wire", net));
                return;
            }
        };
        nets.into_iter().for_each(|&net| self.declare_net(gate, kind, net));
    }

    fn declare_net(&mut self, gate: &'a Gate, kind: &str, net: Net) {
        let marks = |&(name, value): &(&str, &str)| name == "async_reg" && is_any(value, "true 1");
        let mark = if gate.attributes.iter().any(marks) { "(* ASYNC_REG *) " } else { "" };
        if net.width > 0 {
            self.push(gate, &format!("{mark}{kind} {}{};", range(net.width), self.name(net)));
        }
    }

    fn instance(&mut self, gate: &Gate, interface: Option<&Interface>) -> Parsed<String> {
        let Some(interface) = interface else {
            let name = quoted(super::names::leaf(gate.kind));
            let message = format!("the component {name} has no entity: add its file with --with");
            return Err(self.fault(gate, message));
        };
        let differ =
            |(net, &width): (&Option<Net>, &usize)| net.is_some_and(|it| it.width != width);
        if gate.inputs.iter().zip(&interface.input_widths).any(differ) {
            let message = "GHDL loses the value of a port here, as it does before 4.0 for a record \
                that is not constrained";
            return Err(self.fault(gate, message));
        }
        let mut pins = Vec::new();
        for (pin, name) in interface.inputs.iter().enumerate() {
            if gate.input(pin).is_some_and(|net| net.width > 0) {
                pins.push(format!(".{name}({})", self.input(gate, pin)?));
            }
        }
        let outputs = interface.outputs.iter().zip(&gate.outputs).filter(|(_, net)| net.width > 0);
        pins.extend(outputs.map(|(name, &net)| format!(".{name}({})", self.name(net))));
        Ok(format!("{} {}({});", interface.name, self.names.add(gate.name), pins.join(", ")))
    }

    fn statement(&self, gate: &Gate, unassigned: &FxHashSet<Net>) -> Parsed<String> {
        let Some(net) = gate.output().filter(|it| it.width > 0 && !unassigned.contains(it)) else {
            return Ok(String::new());
        };
        let (output, input) = (self.name(net), |pin| self.input(gate, pin));
        // The second input is the initial value, which a flip-flop at the first has too.
        let first_driven = (0..gate.inputs.len()).find(|&pin| gate.input(pin).is_some());
        let copy = |target: &str| {
            first_driven
                .map_or(Ok(String::new()), |it| Ok(format!("assign {target} = {};", input(it)?)))
        };
        Ok(match gate.kind {
            _ if gate.is_flip_flop() => self.flip_flop(gate, &output)?,
            "$isignal" if first_driven == Some(0) => {
                format!("assign {output} = {};", defaults::of_signal(self, gate)?)
            }
            "$signal" | "$isignal" | "$output" | "$ioutput" | "$port" | "$nop" | "$enable" => {
                copy(&output)?
            }
            "$inout" | "$iinout" => {
                let port = self.name(gate.outputs[gate.outputs.len() - 1]);
                format!("{} assign {output} = {port};", copy(&port)?)
            }
            "$resolver" => format!("assign {output} = {}, {output} = {};", input(0)?, input(1)?),
            "$pmux" => {
                let (count, mut arms) = (gate.inputs.len().saturating_sub(2), String::new());
                for bit in 0..count {
                    let (zeros, value) = ("0".repeat(bit), input(2 + bit)?);
                    arms += &format!("{count}'b1{zeros}: {output} = {value}; ");
                }
                let (select, default) = (input(0)?, input(1)?);
                format!("always @* case ({select}) {arms}default: {output} = {default}; endcase")
            }
            "$posedge" | "$negedge" | "$memidx" | "$addidx" => String::new(),
            kind if kind.starts_with("$const_") || kind.starts_with("$mem_") => String::new(),
            _ => format!("assign {output} = {};", operators::expression(self, gate, net.width)?),
        })
    }

    fn flip_flop(&self, gate: &Gate, output: &str) -> Parsed<String> {
        let (edge, data) = (self.edge(gate, 0)?, self.input(gate, 1)?);
        let mut statement = if gate.kind.ends_with("adff") {
            let (reset, value) = (self.input(gate, 2)?, self.input(gate, 3)?);
            format!(
                "always @({edge} or posedge {reset}) \
                 if ({reset}) {output} <= {value}; else {output} <= {data};"
            )
        } else {
            format!("always @({edge}) {output} <= {data};")
        };
        if gate.kind.starts_with("$i") {
            let digits = self.initial_value(gate)?;
            statement += &format!(" initial {output} = {};", self.literal(&digits));
        }
        Ok(statement)
    }

    /// The digits at the last input of a flip-flop or a memory.
    pub fn initial_value(&self, gate: &Gate) -> Parsed<String> {
        let (mut digits, mut pending) = (String::new(), Vec::new());
        let not_constant = || self.fault(gate, "this initial value is not a constant");
        let last = |gate: &Gate| gate.inputs.last().copied().flatten().ok_or_else(not_constant);
        let whole = last(gate)?;
        pending.push((whole, 0..whole.width));
        while let Some((net, bits)) = pending.pop() {
            if let Some(part) = self.module.digits_of(net, bits.start, bits.len()) {
                digits += &part;
                continue;
            }
            match self.module.driver(net).ok_or_else(not_constant)? {
                source if source.kind == "$extract" => {
                    let offset = source.parameter(0);
                    pending.push((last(source)?, bits.start + offset..bits.end + offset));
                }
                source if source.is_signal() => pending.push((last(source)?, bits)),
                source if source.kind.starts_with("$concat") => {
                    let mut low = 0;
                    for &part in source.inputs.iter().rev().flatten() {
                        let within = |bit: usize| bit.saturating_sub(low).min(part.width);
                        pending.push((part, within(bits.start)..within(bits.end)));
                        low += part.width;
                    }
                    pending.retain(|(_, bits)| !bits.is_empty());
                }
                _ => return Err(not_constant()),
            }
        }
        Ok(digits)
    }

    /// Adds a line, which Yosys then reports as the gate's line of the VHDL.
    pub fn push(&mut self, gate: &'a Gate, statement: &str) {
        if !gate.place.is_empty() {
            self.place = gate.place;
        }
        if !statement.is_empty() {
            let mut parts = self.place.rsplit(['/', '\\']).next().unwrap_or_default().split(':');
            let (file, line) = (parts.next().unwrap_or_default(), parts.next().unwrap_or("1"));
            self.verilog += &format!("`line {line} \"{file}\" 0\n{statement}\n");
        }
    }

    pub fn fault(&self, gate: &Gate, message: impl std::fmt::Display) -> Fault {
        let place = if gate.place.is_empty() { self.place } else { gate.place };
        Fault::new(self.text.spot(place), message)
    }

    /// A name that GHDL made up has the `$` of one that Yosys did.
    pub fn name(&self, net: Net) -> String {
        self.named.get(&net).cloned().unwrap_or_else(|| format!("\\$n{} ", net.number))
    }

    pub fn literal(&self, digits: &str) -> String {
        let literal = format!("{}'b{digits}", digits.len());
        if self.has_tri_states { literal } else { literal.replace('Z', "X") }
    }

    /// Gives the name of the file.
    pub fn add_image(&mut self, text: String) -> String {
        let name = format!("graysmith_contents_{}", self.images.len());
        self.images.push((name.clone(), text));
        name
    }

    /// `width` bits of a net, from the bit `low` up. A value with no bits counts as 0.
    pub fn bits(&self, net: Net, low: usize, width: usize) -> String {
        match self.module.digits_of(net, low, width) {
            _ if width == 0 => "1'b0".to_owned(),
            Some(digits) => self.literal(&digits),
            None if width == net.width => self.name(net),
            None => format!("{}[{}:{low}]", self.name(net), low + width - 1),
        }
    }

    /// The net at an input, as data.
    pub fn net(&self, gate: &Gate, pin: usize) -> Parsed<Net> {
        let net = gate.input(pin).ok_or_else(|| self.fault(gate, "GHDL finds no value here"))?;
        match self.module.driver(net) {
            Some(edge) if matches!(edge.kind, "$posedge" | "$negedge") => {
                Err(self.fault(edge, STRAY_EDGE))
            }
            Some(term) if matches!(term.kind, "$memidx" | "$addidx") => {
                Err(self.fault(term, "GHDL gives this index in an unknown form"))
            }
            _ => Ok(net),
        }
    }

    pub fn input(&self, gate: &Gate, pin: usize) -> Parsed<String> {
        self.net(gate, pin).map(|net| self.bits(net, 0, net.width))
    }

    /// Such as `posedge clk`.
    pub fn edge(&self, gate: &Gate, pin: usize) -> Parsed<String> {
        match self.module.source(gate, pin) {
            Some(edge) if matches!(edge.kind, "$posedge" | "$negedge") => {
                Ok(format!("{} {}", &edge.kind[1..], self.input(edge, 0)?))
            }
            _ => Err(self.fault(gate, "GHDL finds no clock edge for this register")),
        }
    }
}
