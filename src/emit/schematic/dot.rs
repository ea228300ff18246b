//! The same parts as a graph for Graphviz, which can lay out far larger circuits.

use askama::Template;

use super::columns;
use super::part::{Part, Pin, Role, Shape, check_size, parts, printable};
use crate::error::Result;
use crate::netlist::{GateKind, Netlist};

const MAX_SYMBOLS: usize = 5000;

#[derive(Template)]
#[template(path = "schematic/graph.dot", escape = "none")]
struct Graph {
    name: String,
    parts: Vec<Part>,
    /// By part.
    columns: Vec<usize>,
    /// By net: the part that drives it, and which of its outputs does.
    drivers: Vec<(usize, usize)>,
}

pub(crate) fn dot(netlist: &Netlist) -> Result<String> {
    let netlist = &*netlist.without_properties();
    check_size(netlist, MAX_SYMBOLS)?;
    let parts = parts(netlist);
    let mut drivers = vec![(0, 0); netlist.net_count()];
    for (at, part) in parts.iter().enumerate() {
        part.outputs.iter().enumerate().for_each(|(pin, it)| drivers[it.net.index()] = (at, pin));
    }
    Ok(Graph { name: printable(netlist.name()), columns: columns::assign(&parts), parts, drivers }
        .render()?
        + "\n")
}

impl Graph {
    /// Text for a quoted string. Graphviz also reads entities there.
    fn quoted(&self, text: &str) -> String {
        text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
    }

    /// Text for a field of a record, in which more characters have a meaning.
    fn field(&self, text: &str) -> String {
        let escape = |c: char| "{}|<> ".contains(c).then_some('\\').into_iter().chain([c]);
        self.quoted(text).chars().flat_map(escape).collect()
    }

    /// Feedback must not decide the order from left to right.
    fn is_feedback(&self, pin: &Pin, reader: &usize) -> bool {
        self.columns[self.drivers[pin.net.index()].0] >= self.columns[*reader]
    }

    fn tail(&self, pin: &Pin) -> String {
        match self.drivers[pin.net.index()] {
            (part, pin) if self.parts[part].shape == Shape::Register => format!("p{part}:o{pin}:e"),
            (part, _) => format!("p{part}:e"),
        }
    }
}
