//! Berkeley's PLA format, as Espresso reads it: products, each marked for every output.

use rustc_hash::FxHashSet;

use super::{OUTPUTS, Purpose};
use crate::import::fault::{Fault, Parsed, Spot, suggestion};
use crate::import::limits::Limit;
use crate::logic::Inverters;
use crate::netlist::{Builder, Cell, GateKind, Net};
use crate::text::{counted, quoted};

const INPUTS: Limit = Limit::new("the number of inputs", 1024);
/// Each is compared with each other, in case one gives 0 where the other gives 1.
const PRODUCTS_WITH_ZEROS: Limit =
    Limit::new("the number of products in a PLA of both 0s and 1s", 1 << 13);
const DIRECTIVES: &str = ".i .o .ilb .ob .type .p .phase .pair .e .end";

pub(super) struct Pla<'a> {
    inputs: Vec<String>,
    outputs: Vec<String>,
    /// Of `f`, `d` and `r`: whether the rows give the 1s, the don't-cares and the 0s.
    kind: &'a str,
    products: Vec<Product>,
}

struct Product {
    spot: Spot,
    /// `0`, `1` or `-` for each input, and then one of those or `~` for each output.
    symbols: Vec<u8>,
}

pub(super) fn parse<'a>(text: &'a str, warnings: &mut Vec<Fault>) -> Parsed<Pla<'a>> {
    let mut pla = Pla { inputs: Vec::new(), outputs: Vec::new(), kind: "fd", products: Vec::new() };
    let (mut stated, mut has_ended) = (None, false);
    for line in text.lines() {
        let code = line.split_once('#').map_or(line, |(code, _)| code);
        let words: Vec<&str> = code
            .split(|c: char| c.is_whitespace() || c == '|')
            .filter(|it| !it.is_empty())
            .collect();
        match words[..] {
            [] => {}
            [first, ..] if has_ended => return Err(Fault::at(first, "nothing may follow .e")),
            [".e" | ".end", ..] => has_ended = true,
            [".p", count] => stated = count.parse::<usize>().ok().map(|it| (count, it)),
            [first, ..] if first.starts_with('.') => pla.directive(first, &words[1..])?,
            _ => pla.row(&words)?,
        }
    }
    if pla.inputs.is_empty() || pla.outputs.is_empty() {
        return Err(Fault::new(
            Spot::NOWHERE,
            "a PLA starts with .i and .o, its numbers of inputs and outputs",
        ));
    }
    if let Some(last) = pla.products.last().filter(|it| it.symbols.len() < pla.row_length()) {
        return Err(Fault::new(last.spot, pla.row_shape()));
    }
    if let Some((word, count)) = stated.filter(|it| it.1 != pla.products.len()) {
        let found = counted(pla.products.len(), "product");
        warnings.push(Fault::at(word, format!(".p says {count}, but the file has {found}")));
    }
    let mut seen = FxHashSet::default();
    if let Some(name) = pla.inputs.iter().chain(&pla.outputs).find(|&name| !seen.insert(name)) {
        return Err(Fault::new(Spot::NOWHERE, format!("two columns are named {}", quoted(name))));
    }
    pla.refuse_contradictions()?;
    Ok(pla)
}

impl<'a> Pla<'a> {
    fn directive(&mut self, directive: &'a str, words: &[&'a str]) -> Parsed {
        let numbered = |letter: char, count: &str, limit: &Limit| {
            let number = count.parse().ok().filter(|&it| it > 0);
            let number = number
                .ok_or_else(|| Fault::at(count, format!("{directive} needs a number from 1")))?;
            limit.check(number, Spot::of(count))?;
            Ok((0..number).map(|at| format!("{letter}{at}")).collect())
        };
        let rename = |names: &mut Vec<String>, after: &str| {
            if names.len() != words.len() {
                let (count, found) = (names.len(), counted(words.len(), "name"));
                return Err(Fault::at(
                    directive,
                    format!("{directive} has {found}, but {after} before it says {count}"),
                ));
            }
            *names = words.iter().map(|&word| word.to_owned()).collect();
            Ok(())
        };
        let problem = match (directive, words) {
            (".i" | ".o" | ".type", _) if !self.products.is_empty() => {
                format!("{directive} must come before the rows")
            }
            (".i", [count]) => {
                return numbered('x', count, &INPUTS).map(|names| self.inputs = names);
            }
            (".o", [count]) => {
                return numbered('z', count, &OUTPUTS).map(|names| self.outputs = names);
            }
            (".ilb", _) => return rename(&mut self.inputs, ".i"),
            (".ob" | ".olb", _) => return rename(&mut self.outputs, ".o"),
            (".type", [kind @ ("f" | "fd" | "fr" | "fdr" | "r" | "dr")]) => {
                self.kind = kind;
                return Ok(());
            }
            // They guide Espresso, and leave the function as it is.
            (".phase" | ".pair" | ".model" | ".name", _) => return Ok(()),
            (".type", _) => "the type is one of f, fd, fr, fdr, r and dr".to_owned(),
            (".i" | ".o" | ".p", _) => format!("{directive} takes one number"),
            (".mv" | ".kiss" | ".symbolic" | ".symbolic-output" | ".label", _) => {
                format!("{directive} is for variables of many values: only binary ones are read")
            }
            _ => format!(
                "unknown directive {}{}",
                quoted(directive),
                suggestion(directive, DIRECTIVES.split(' '))
            ),
        };
        Err(Fault::at(directive, problem))
    }

    fn row_length(&self) -> usize {
        self.inputs.len() + self.outputs.len()
    }

    fn row_shape(&self) -> String {
        format!(
            "a row has {}, and then {}",
            counted(self.inputs.len(), "input"),
            counted(self.outputs.len(), "output")
        )
    }

    /// A long row may go on over several lines, but the outputs start a word, unless it is the only one.
    fn row(&mut self, words: &[&str]) -> Parsed {
        let (inputs, length, shape) = (self.inputs.len(), self.row_length(), self.row_shape());
        if self.inputs.is_empty() || self.outputs.is_empty() {
            return Err(Fault::at(words[0], ".i and .o must come before the rows"));
        }
        if self.products.last().is_none_or(|it| it.symbols.len() == length) {
            self.products.push(Product { spot: Spot::of(words[0]), symbols: Vec::new() });
        }
        let Product { spot, symbols } = self.products.last_mut().expect("a product");
        for word in words {
            let (start, end) = (symbols.len(), symbols.len() + word.chars().count());
            if end > length || start < inputs && inputs < end && words.len() > 1 {
                return Err(Fault::new(*spot, shape));
            }
            for (at, symbol) in word.char_indices() {
                symbols.push(match (symbol, symbols.len() < inputs) {
                    ('0' | '1', _) => symbol as u8,
                    ('-' | '2' | 'x' | 'X', _) => b'-',
                    ('4', false) => b'1',
                    ('~' | '3', false) => b'~',
                    _ => {
                        return Err(Fault::at(
                            &word[at..],
                            format!("expected 0, 1 or -, not {}", quoted(&symbol.to_string())),
                        ));
                    }
                });
            }
        }
        Ok(())
    }

    fn refuse_contradictions(&self) -> Parsed {
        if !self.kind.contains('f') || !self.kind.contains('r') {
            return Ok(());
        }
        PRODUCTS_WITH_ZEROS.check(self.products.len(), Spot::NOWHERE)?;
        // 0 and 1 are the only two symbols that differ in the lowest bit alone.
        let clash = |a: &[u8], b: &[u8]| a.iter().zip(b).position(|(a, b)| a ^ b == 1);
        for (at, product) in self.products.iter().enumerate() {
            let (inputs, outputs) = product.symbols.split_at(self.inputs.len());
            for other in
                self.products[..at].iter().filter(|it| clash(inputs, &it.symbols).is_none())
            {
                if let Some(output) = clash(outputs, &other.symbols[inputs.len()..]) {
                    let message = format!(
                        "two rows that overlap give {} different values",
                        quoted(&self.outputs[output])
                    );
                    return Err(Fault::new(product.spot, message).clashing_with(other.spot));
                }
            }
        }
        Ok(())
    }

    /// An AND for each product, which the outputs share, and an OR for each output.
    pub fn build(&self, b: &mut Builder, purpose: Purpose) {
        let join = |b: &mut Builder, kind: GateKind, nets: &[Net]| match nets {
            [] => b.constant(kind == GateKind::And),
            [only] => *only,
            _ => b.gate(kind, nets),
        };
        let inputs: Vec<Net> = self.inputs.iter().map(|name| b.input(name)).collect();
        let (mut inverters, mut products) = (Inverters::default(), Vec::new());
        for Product { symbols, .. } in &self.products {
            let literal = |(&net, symbol): (&Net, &u8)| match symbol {
                b'0' => Some(*inverters.entry(net).or_insert_with(|| b.not(net))),
                _ => (*symbol == b'1').then_some(net),
            };
            let literals: Vec<Net> = inputs.iter().zip(symbols).filter_map(literal).collect();
            products.push(join(b, GateKind::And, &literals));
        }
        for (place, name) in (inputs.len()..).zip(&self.outputs) {
            let [ones, open, zeros] =
                [('f', b'1'), ('d', b'-'), ('r', b'0')].map(|(letter, symbol)| {
                    let marked = self
                        .products
                        .iter()
                        .zip(&products)
                        .filter(|it| it.0.symbols[place] == symbol);
                    self.kind.contains(letter).then(|| Vec::from_iter(marked.map(|it| *it.1)))
                });
            let open = open.filter(|nets| !nets.is_empty());
            let [ones, open, zeros] =
                [ones, open, zeros].map(|nets| Some(join(b, GateKind::Or, &nets?)));
            let mut value = ones.unwrap_or_else(|| b.not(zeros.expect("a type has f or r")));
            let unlisted =
                ones.zip(zeros).map(|(ones, zeros)| b.gate(GateKind::Nor, &[ones, zeros]));
            for is_open in
                open.into_iter().chain(unlisted).filter(|_| purpose == Purpose::Specification)
            {
                let unknown = b.add(Cell::Undefined);
                value = b.mux(is_open, value, unknown);
            }
            b.output(name, value);
        }
    }
}
