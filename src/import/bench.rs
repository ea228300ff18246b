//! ISCAS `.bench`: `INPUT(a)`, `OUTPUT(y)` and `y = AND(a, b)`, one to a line, in any order.

use super::cover::{Cover, Inverters};
use super::draft::Draft;
use super::fault::{Fault, Parsed, Spot, suggestion};
use super::limits::PINS;
use super::named::NamedDraft;
use crate::literal::{Literal, Radix};
use crate::netlist::{Cell, Direction, FlipFlop, Gate, GateKind, Net};
use crate::text::quoted;

#[derive(Clone, Copy)]
enum Function {
    Gate(GateKind),
    FlipFlop,
    Const(bool),
}

const FUNCTIONS: [(&str, Function); 13] = [
    ("AND", Function::Gate(GateKind::And)),
    ("NAND", Function::Gate(GateKind::Nand)),
    ("OR", Function::Gate(GateKind::Or)),
    ("NOR", Function::Gate(GateKind::Nor)),
    ("XOR", Function::Gate(GateKind::Xor)),
    ("XNOR", Function::Gate(GateKind::Xnor)),
    ("NOT", Function::Gate(GateKind::Not)),
    ("INV", Function::Gate(GateKind::Not)),
    ("BUFF", Function::Gate(GateKind::Buf)),
    ("BUF", Function::Gate(GateKind::Buf)),
    ("DFF", Function::FlipFlop),
    ("VDD", Function::Const(true)),
    ("GND", Function::Const(false)),
];

const PORTS: [(&str, Direction); 2] = [("INPUT", Direction::Input), ("OUTPUT", Direction::Output)];
const WIDEST_LOOKUP_TABLE: usize = 16;

pub(super) fn parse(text: &str, name: &str) -> Parsed<Draft> {
    let mut reader =
        Reader { nets: NamedDraft::new(name, Spot::NOWHERE), inverters: <_>::default() };
    for line in text.lines() {
        let code = line.split_once('#').map_or(line, |(code, _)| code);
        let statement = code.trim().trim_end_matches(';').trim_end();
        if !statement.is_empty() {
            reader.statement(statement)?;
        }
    }
    Ok(reader.nets.draft)
}

struct Reader<'a> {
    nets: NamedDraft<'a>,
    inverters: Inverters,
}

impl<'a> Reader<'a> {
    fn statement(&mut self, statement: &'a str) -> Parsed {
        let (head, list) = match statement.split_once('(') {
            None => (statement, ""),
            Some((head, rest)) => match rest.strip_suffix(')') {
                Some(list) => (head.trim_end(), list.trim()),
                None => return Err(Fault::at(statement, "the line must end with `)`")),
            },
        };
        let mut names = list.split(',').filter(|_| !list.is_empty()).map(net_name);
        let Some((target, function)) = head.rsplit_once('=') else {
            let direction = find(&PORTS, head).filter(|_| !list.is_empty()).ok_or_else(|| {
                let hint = suggestion(head, PORTS.map(|(keyword, _)| keyword));
                Fault::at(head, format!("expected INPUT(a), OUTPUT(y) or y = AND(a, b){hint}"))
            })?;
            return names.try_for_each(|name| self.nets.port(name?, direction));
        };
        let (target, function) = (net_name(target)?, function.trim());
        // ABC writes a plain flip-flop with four more pins, all grounded.
        let is_grounded = |pins: &str| pins.split(',').all(|pin| pin.trim() == "gnd");
        if let ("DFFRSE", Some((data, pins))) = (function, list.split_once(','))
            && is_grounded(pins)
        {
            let data = self.nets.net(net_name(data)?)?;
            let cell = self.cell(&function[.."DFF".len()], vec![data])?;
            return self.nets.drive(target, cell);
        }
        PINS.check(list.bytes().filter(|&byte| byte == b',').count(), Spot::of(target))?;
        let inputs = names.map(|name| self.nets.net(name?)).collect::<Parsed<Vec<_>>>()?;
        let cell = self.cell(function, inputs)?;
        self.nets.drive(target, cell)
    }

    fn cell(&mut self, name: &'a str, inputs: Vec<Net>) -> Parsed<Cell> {
        let takes = match (find(&FUNCTIONS, name), inputs.as_slice()) {
            (Some(Function::Gate(kind)), _) if kind.accepts(inputs.len()) => {
                return Ok(Gate::new(kind, &inputs).into());
            }
            (Some(Function::FlipFlop), &[data]) => {
                let clock = self.nets.draft.unnamed_clock(Spot::of(name))?;
                return Ok(FlipFlop::new(clock, data).with_power_up(false).into());
            }
            (Some(Function::Const(value)), []) => return Ok(Cell::Const(value)),
            (Some(Function::Const(_)), _) => "no input",
            (Some(Function::FlipFlop), _) => "one input (its clock is implied)",
            (Some(Function::Gate(kind)), _) if kind.accepts(2) => "at least one input",
            (Some(Function::Gate(_)), _) => "one input",
            (None, _) => match name.split_once(char::is_whitespace) {
                Some(("LUT" | "lut", table)) => return self.lookup_table(table, inputs),
                _ => return Err(unknown_gate(name)),
            },
        };
        Err(Fault::at(name, format!("{name} takes {takes}, not {}", inputs.len())))
    }

    /// ABC's `LUT 0x8 (a, b)`: a truth table, in which the first input changes fastest.
    fn lookup_table(&mut self, table: &'a str, inputs: Vec<Net>) -> Parsed<Cell> {
        let bits = Literal::parse(table, Radix::Hex).map_err(|e| Fault::at(table, e))?.value;
        let width = inputs.len();
        if width > WIDEST_LOOKUP_TABLE || bits.bits() > (1 << width).max(4) {
            let message = format!(
                "a LUT takes up to {WIDEST_LOOKUP_TABLE} inputs, and one bit for each of their values"
            );
            return Err(Fault::at(table, message));
        }
        let mut cover = Cover::new(inputs, Spot::of(table));
        for row in (0..1 << width).filter(|&row| bits.bit(row)) {
            cover.symbols.extend((0..width).map(|pin| b'0' + (row >> pin & 1) as u8));
            cover.cubes += 1;
        }
        cover.lower(&mut self.nets.draft, &mut self.inverters)
    }
}

fn find<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, meaning)| meaning)
}

fn net_name(text: &str) -> Parsed<&str> {
    let name = text.trim();
    let problem = if name.is_empty() {
        "the name of a net is missing".to_owned()
    } else if name.contains(['(', ')']) {
        "gates do not nest: write one on each line".to_owned()
    } else if name.contains(|c: char| c.is_whitespace() || c == ',') {
        format!("{} is not one name: is a comma missing?", quoted(name))
    } else {
        return Ok(name);
    };
    Err(Fault::at(text, problem))
}

fn unknown_gate(name: &str) -> Fault {
    let (upper, known) = (name.to_ascii_uppercase(), FUNCTIONS.map(|(name, _)| name));
    let hint = if upper.contains("LATCH") {
        ": level-sensitive latches are not modelled".to_owned()
    } else if ["TRI", "TBUF", "BUFIF", "NOTIF"].iter().any(|start| upper.starts_with(start)) {
        ": tri-state drivers are not modelled".to_owned()
    } else {
        Some(suggestion(name, known))
            .filter(|nearest| !nearest.is_empty())
            .unwrap_or_else(|| format!(": the gates are {}", known.join(", ")))
    };
    Fault::at(name, format!("unknown gate {}{hint}", quoted(name)))
}
