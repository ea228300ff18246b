//! The Berkeley Logic Interchange Format: models of covers, latches and instances.

use super::cover::{Cover, Inverters};
use super::draft::{Draft, Instance};
use super::exdc::DontCares;
use super::fault::{Fault, Parsed, Spot, suggestion};
use super::gates::Gates;
use super::limits::{MODULES, NETS, PINS};
use super::named::NamedDraft;
use super::yosys::assertion::{self, Assertion, Sampling};
use super::yosys::cells::{self, CellKind};
use crate::netlist::{Cell, Direction, Edge, FlipFlop, Gate, GateKind, Net};
use crate::text::quoted;

const DIRECTIVES: &str = ".model .inputs .outputs .clock .names .latch .subckt .exdc .end";

/// Timing, area, state names and annotations: nothing that bears on the logic.
const IGNORED: &str = ".area .delay .wire_load_slope .wire .input_arrival .default_input_arrival \
    .output_required .default_output_required .input_drive .default_input_drive .output_load \
    .default_output_load .max_input_load .default_max_input_load .input_required .output_arrival \
    .and_gate_delay .cycle .clock_event .latch_order .code .attr .param .cname";

/// Every model, in the order of the file. `name` is for one that has none. Unless
/// `has_dont_cares`, each `.exdc` is skipped.
pub(super) fn parse(text: &str, name: &str, has_dont_cares: bool) -> Parsed<Vec<Draft>> {
    let (mut lines, mut words) = (text.lines(), Vec::new());
    let (mut drafts, mut model) = (Vec::new(), None::<Model>);
    while next_statement(&mut lines, &mut words)? {
        let (first, spot) = (words[0], Spot::of(words[0]));
        let opens = first.eq_ignore_ascii_case(".model");
        if opens || first.eq_ignore_ascii_case(".end") {
            drafts.extend(model.take().map(Model::finish).transpose()?);
            MODULES.check(drafts.len(), spot)?;
            model = opens.then(|| Model::new(words.get(1).unwrap_or(&name), spot, has_dont_cares));
        } else if model.is_some() || drafts.is_empty() {
            model
                .get_or_insert_with(|| Model::new(name, spot, has_dont_cares))
                .statement(&words)?;
        } else {
            return Err(Fault::at(first, "only a new .model may follow .end"));
        }
    }
    drafts.extend(model.map(Model::finish).transpose()?);
    Ok(drafts)
}

/// Fills `words` from the next line that has any, and from the lines that continue it.
fn next_statement<'a>(lines: &mut std::str::Lines<'a>, words: &mut Vec<&'a str>) -> Parsed<bool> {
    words.clear();
    for line in lines {
        let code = line.split_once('#').map_or(line, |(code, _)| code).trim_end();
        let continued = code.strip_suffix('\\');
        words.extend(continued.unwrap_or(code).split_whitespace().take(NETS.most + 1));
        NETS.check(words.len(), Spot::of(line))?;
        if continued.is_none() && !words.is_empty() {
            break;
        }
    }
    Ok(!words.is_empty())
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Logic,
    /// The state table that the logic was made from.
    StateTable,
    /// External don't-cares, which last to the end of the model.
    DontCares,
}

struct Model<'a> {
    nets: NamedDraft<'a>,
    inverters: Inverters,
    section: Section,
    /// The `.names` whose rows are being read, and its output.
    cover: Option<(Cover, &'a str)>,
    clocks: Vec<&'a str>,
    /// Absent if they are skipped.
    dont_cares: Option<DontCares<'a>>,
}

impl<'a> Model<'a> {
    fn new(name: &str, spot: Spot, has_dont_cares: bool) -> Self {
        Self {
            nets: NamedDraft::new(name, spot),
            inverters: Inverters::default(),
            section: Section::Logic,
            cover: None,
            clocks: Vec::new(),
            dont_cares: has_dont_cares.then(DontCares::default),
        }
    }

    fn statement(&mut self, words: &[&'a str]) -> Parsed {
        let (first, rest) = (words[0], &words[1..]);
        let is_exdc = self.section == Section::DontCares;
        if self.section == Section::StateTable || is_exdc && self.dont_cares.is_none() {
            if self.section == Section::StateTable && first.eq_ignore_ascii_case(".end_kiss") {
                self.section = Section::Logic;
            }
            return Ok(());
        }
        if !first.starts_with('.') {
            return self.cube(words);
        }
        self.close_cover()?;
        let mut ports =
            |direction| rest.iter().try_for_each(|name| self.nets.port(name, direction));
        match (first.to_ascii_lowercase().as_str(), rest) {
            (".inputs" | ".input" | ".outputs" | ".output", _) if is_exdc => {}
            (directive, _) if is_exdc && directive != ".names" => {
                return Err(Fault::at(first, "only .names is read after .exdc"));
            }
            (".inputs" | ".input", _) => ports(Direction::Input)?,
            (".outputs" | ".output", _) => ports(Direction::Output)?,
            (".clock", _) => self.clocks.extend(rest),
            (".names", [inputs @ .., output]) => {
                let inputs = inputs.iter().map(|name| self.net(name)).collect::<Parsed<_>>()?;
                self.cover = Some((Cover::new(inputs, Spot::of(first)), output));
            }
            (".latch", [data, output, rest @ ..]) => self.latch(data, output, rest)?,
            (".subckt", [model, ..]) if cells::ANNOTATIONS.contains(model) => {}
            (".subckt" | ".gate", [model, pins @ ..]) => self.instance(model, pins)?,
            (".conn" | ".barbuf", [from, to]) => {
                let from = self.nets.net(from)?;
                self.nets.drive(to, Gate::new(GateKind::Buf, &[from]))?;
            }
            (".blackbox", _) => self.nets.draft.is_black_box = true,
            (".exdc", _) => self.section = Section::DontCares,
            (".start_kiss", _) => self.section = Section::StateTable,
            (directive, _) if IGNORED.split(' ').any(|ignored| ignored == directive) => {}
            (directive, _) => return Err(Fault::at(first, unread(directive))),
        }
        Ok(())
    }

    fn net(&mut self, name: &'a str) -> Parsed<Net> {
        match &mut self.dont_cares {
            Some(own) if self.section == Section::DontCares => own.net(name, &mut self.nets.draft),
            _ => self.nets.net(name),
        }
    }

    /// A row of a cover. A continuation may have split it anywhere, so its words are joined.
    fn cube(&mut self, words: &[&'a str]) -> Parsed {
        let fault = |message: &str| Err(Fault::at(words[0], message));
        let Some((cover, _)) = &mut self.cover else {
            return fault("expected a directive such as .names: this row belongs to no cover");
        };
        let (start, width) = (cover.symbols.len(), cover.inputs.len());
        PINS.check(start + width, Spot::of(words[0]))?;
        cover.symbols.extend(words.iter().flat_map(|word| word.bytes()).take(width + 2));
        let value = match cover.symbols.pop() {
            Some(bit @ (b'0' | b'1')) if cover.symbols.len() == start + width => bit == b'1',
            _ => return fault(&format!("a row of this cover has {width} inputs, then 0 or 1")),
        };
        if !cover.symbols[start..].iter().all(|symbol| b"01-".contains(symbol)) {
            return fault("the inputs in a row of a cover are 0, 1 or -");
        }
        if cover.cubes > 0 && value != cover.value {
            return fault("a cover cannot mix rows that give 0 with rows that give 1");
        }
        cover.value = value;
        cover.cubes += 1;
        Ok(())
    }

    fn close_cover(&mut self) -> Parsed {
        let Some((cover, output)) = self.cover.take() else { return Ok(()) };
        // Yosys writes an `x` as this empty cover.
        if output == "$undef" && cover.cubes == 0 && self.section == Section::Logic {
            return self.nets.drive(output, Cell::Undefined);
        }
        let cell = cover.lower(&mut self.nets.draft, &mut self.inverters)?;
        let net = self.net(output)?;
        self.nets.draft.drive(net, cell, Spot::of(output))
    }

    fn latch(&mut self, data: &'a str, output: &'a str, rest: &[&'a str]) -> Parsed {
        let fault = |message| Err(Fault::at(output, message));
        let (trigger, start) = match rest {
            [trigger @ .., start @ ("0" | "1" | "2" | "3")] if rest.len() != 2 => (trigger, *start),
            trigger => (trigger, "3"),
        };
        let (edge, clock) = match trigger {
            [] => (Edge::Rising, "NIL"),
            ["re", clock] => (Edge::Rising, *clock),
            ["fe", clock] => (Edge::Falling, *clock),
            ["ah" | "al" | "as", _] => {
                return fault("level-sensitive and asynchronous latches are not modelled");
            }
            _ => return fault("expected .latch INPUT OUTPUT [re|fe CLOCK] [0|1|2|3]"),
        };
        let clock = match clock {
            "NIL" => self.nets.draft.unnamed_clock(Spot::of(output))?,
            name => self.nets.net(name)?,
        };
        let mut flip_flop = FlipFlop::new(clock, self.nets.net(data)?).on(edge);
        flip_flop.power_up = matches!(start, "0" | "1").then_some(start == "1");
        self.nets.drive(output, flip_flop)
    }

    fn instance(&mut self, model: &'a str, pins: &[&'a str]) -> Parsed {
        let spot = Spot::of(model);
        let mut connection = |pin: &&'a str| match pin.split_once('=') {
            Some((formal, actual)) if !actual.is_empty() => Ok((formal, self.nets.net(actual)?)),
            _ => Err(Fault::at(pin, format!("expected PORT=NET, not {}", quoted(pin)))),
        };
        let pins: Vec<(&str, Net)> = pins.iter().map(&mut connection).collect::<Parsed<_>>()?;
        let draft = &mut self.nets.draft;
        // Yosys writes a flip-flop with an enable or a reset as an instance of its own cell.
        if let Some(kind) = CellKind::parse(model) {
            return cells::add(draft, &kind, &pins, None, spot);
        }
        let pin = |name: &str| pins.iter().find(|(pin, _)| *pin == name).map(|&(_, net)| net);
        if let Some(kind) = assertion::kind_of(model).filter(|_| model.starts_with('$'))
            && let (Some(condition), Some(enable)) = (pin("A"), pin("EN"))
        {
            let place = format!("{model} in {}", draft.name);
            let assertion =
                Assertion { kind, condition, enable, sampling: Sampling::Unstated, place };
            return assertion.add(&mut Gates::new(draft, spot)?);
        }
        let connections = pins.iter().map(|&(port, net)| (port.to_owned(), vec![net])).collect();
        let name = format!("{model}_{}", draft.instances.len());
        NETS.check(draft.instances.len() + 1, spot)?;
        draft.instances.push(Instance { module: model.to_owned(), name, spot, connections });
        Ok(())
    }

    fn finish(mut self) -> Parsed<Draft> {
        self.close_cover()?;
        self.dont_cares.map(|it| it.apply(&mut self.nets)).transpose()?;
        for clock in self.clocks {
            let net = self.nets.net(clock)?;
            if self.nets.draft.builder.cell(net) != Some(&Cell::Input) {
                self.nets.port(clock, Direction::Input)?;
            }
            self.nets.draft.declared_clock.get_or_insert(net);
        }
        Ok(self.nets.draft)
    }
}

fn unread(directive: &str) -> String {
    match directive {
        ".names" | ".latch" | ".subckt" | ".gate" | ".conn" | ".barbuf" => {
            format!("{directive} lacks a name")
        }
        ".mlatch" => ".mlatch needs a cell library: write the circuit with .latch".to_owned(),
        ".search" => ".search is not followed: append that file to this one".to_owned(),
        _ => {
            let hint = suggestion(directive, DIRECTIVES.split(' '));
            format!("unknown directive {}{hint}", quoted(directive))
        }
    }
}
