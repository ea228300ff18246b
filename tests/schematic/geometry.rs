//! Reads a schematic back from its SVG alone, and finds what is wrong with it.

use std::collections::BTreeMap;

use graysmith::netlist::{Cell, Net, Netlist};
use roxmltree::{Document, Node};

type Point = (i32, i32);

/// A rectangle, or a piece of wire.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub min: Point,
    pub max: Point,
}

pub struct Symbol {
    pub kind: String,
    pub net: usize,
    pub area: Area,
}

#[derive(Default)]
pub struct Wire {
    pub segments: Vec<Area>,
    pub dots: Vec<Point>,
}

pub struct Picture {
    page: Area,
    pub symbols: Vec<Symbol>,
    pub wires: BTreeMap<usize, Wire>,
}

impl Area {
    fn has(self, (x, y): Point) -> bool {
        (self.min.0..=self.max.0).contains(&x) && (self.min.1..=self.max.1).contains(&y)
    }

    /// What the two have in common, edges included.
    fn shared(self, other: Self) -> Option<Self> {
        let min = (self.min.0.max(other.min.0), self.min.1.max(other.min.1));
        let max = (self.max.0.min(other.max.0), self.max.1.min(other.max.1));
        (min.0 <= max.0 && min.1 <= max.1).then_some(Self { min, max })
    }

    fn ends_at(self, point: Point) -> bool {
        point == self.min || point == self.max
    }
}

fn numbers(text: &str) -> Vec<i32> {
    let words = text.split(|c: char| c != '-' && !c.is_ascii_digit());
    words.filter(|word| !word.is_empty()).map(|word| word.parse().unwrap()).collect()
}

fn number(node: Node, attribute: &str) -> i32 {
    node.attribute(attribute).map_or(0, |text| text.parse().unwrap())
}

fn read_wire(group: Node) -> Wire {
    let mut wire = Wire::default();
    for node in group.children().filter(Node::is_element) {
        let Some(path) = node.attribute("d") else {
            wire.dots.push((number(node, "cx"), number(node, "cy")));
            continue;
        };
        for piece in path.split('M').skip(1) {
            let [x, y, to] = numbers(piece)[..] else {
                panic!("{piece} is not a level or upright line")
            };
            let max = if piece.contains('H') { (to, y) } else { (x, to) };
            assert!(piece.contains(['H', 'V']) && (x, y) < max, "{piece}");
            wire.segments.push(Area { min: (x, y), max });
        }
    }
    wire
}

/// Its area holds every point of its outline, with the control points of curves.
fn read_symbol(group: Node, kind: &str) -> Symbol {
    let mut points: Vec<Point> = Vec::new();
    for node in group.descendants() {
        let pairs = numbers(node.attribute("d").unwrap_or_default());
        points.extend(pairs.chunks(2).map(|pair| (pair[0], pair[1])));
        if node.has_tag_name("circle") {
            let [x, y, r] = ["cx", "cy", "r"].map(|name| number(node, name));
            points.extend([(x - r, y - r), (x + r, y + r)]);
        }
    }
    let origin = numbers(group.attribute("transform").unwrap());
    let (xs, ys): (Vec<i32>, Vec<i32>) =
        points.iter().map(|(x, y)| (x + origin[0], y + origin[1])).unzip();
    let min = (*xs.iter().min().unwrap(), *ys.iter().min().unwrap());
    let max = (*xs.iter().max().unwrap(), *ys.iter().max().unwrap());
    Symbol {
        kind: kind.to_owned(),
        net: number(group, "data-net") as usize,
        area: Area { min, max },
    }
}

impl Picture {
    pub fn read(svg: &str) -> Self {
        let document = Document::parse(svg).unwrap();
        let root = document.root_element();
        let page = Area { min: (0, 0), max: (number(root, "width"), number(root, "height")) };
        let mut picture = Self { page, symbols: Vec::new(), wires: BTreeMap::new() };
        for node in root.descendants() {
            let class = node.attribute("class").unwrap_or_default();
            if class == "wire" {
                picture.wires.insert(number(node, "data-net") as usize, read_wire(node));
            } else if let Some(kind) = class.strip_prefix("symbol ") {
                picture.symbols.push(read_symbol(node, kind));
            }
        }
        picture
    }

    fn segments(&self) -> impl Iterator<Item = (usize, Area)> {
        self.wires.iter().flat_map(|(&net, wire)| wire.segments.iter().map(move |&it| (net, it)))
    }

    /// The number of places where two nets cross, or the first fault.
    pub fn check(&self) -> Result<usize, String> {
        for (at, symbol) in self.symbols.iter().enumerate() {
            let area = symbol.area;
            if self.symbols[..at].iter().any(|other| other.area.shared(area).is_some()) {
                return Err(format!("two symbols overlap at {area:?}"));
            }
            for (net, segment) in self.segments() {
                let is_pin =
                    |it: Area| it.min == it.max && [area.min.0, area.max.0].contains(&it.min.0);
                if segment.shared(area).is_some_and(|shared| !is_pin(shared)) {
                    return Err(format!("net {net} crosses a symbol at {area:?}"));
                }
            }
        }
        let mut areas = self.segments().map(|it| it.1).chain(self.symbols.iter().map(|it| it.area));
        if let Some(area) = areas.find(|&area| self.page.shared(area) != Some(area)) {
            return Err(format!("{area:?} is off the page"));
        }
        let (segments, mut crossings) = (self.segments().collect::<Vec<_>>(), 0);
        for (at, &(net, a)) in segments.iter().enumerate() {
            for &(other, b) in segments[..at].iter().filter(|it| it.0 != net) {
                let Some(shared) = a.shared(b) else { continue };
                if shared.min != shared.max || a.ends_at(shared.min) || b.ends_at(shared.min) {
                    return Err(format!("nets {net} and {other} share {shared:?}"));
                }
                crossings += 1;
            }
        }
        for (net, wire) in &self.wires {
            wire.check().map_err(|fault| format!("net {net} {fault}"))?;
        }
        Ok(crossings)
    }

    /// The nets whose wires end on a symbol's left edge, from the top, and those that start on its right.
    fn pins(&self, area: Area) -> [Vec<usize>; 2] {
        let pins = |end: fn(Area) -> Point, x: i32| {
            let touching = self.segments().filter(|it| area.has(end(it.1)) && end(it.1).0 == x);
            let mut pins: Vec<_> = touching.map(|(net, segment)| (end(segment).1, net)).collect();
            pins.sort_unstable();
            pins.into_iter().map(|(_, net)| net).collect()
        };
        [pins(|it| it.max, area.min.0), pins(|it| it.min, area.max.0)]
    }

    /// Whether each cell and output of `netlist` has a symbol of its kind, wired as it is.
    pub fn shows(&self, netlist: &Netlist) -> Result<(), String> {
        let indices = |nets: &[Net]| nets.iter().map(|net| net.index()).collect::<Vec<_>>();
        let mut expected = Vec::new();
        for net in netlist.nets() {
            let (kind, inputs) = match netlist.cell(net) {
                Cell::Gate(gate) => (gate.kind().name(), gate.inputs().to_vec()),
                Cell::FlipFlop(cell) => {
                    let controls = cell.resets.iter().map(|it| it.control).chain(cell.enable);
                    (
                        "register",
                        [cell.data, cell.clock]
                            .into_iter()
                            .chain(controls.map(|it| it.net))
                            .collect(),
                    )
                }
                Cell::Const(_) => ("constant", Vec::new()),
                _ if netlist.clocks().any(|port| port.nets == [net]) => ("clock", Vec::new()),
                _ => ("input", Vec::new()),
            };
            expected.push((kind, [indices(&inputs), vec![net.index()]]));
        }
        let outputs = netlist.outputs().flat_map(|port| &port.nets);
        expected.extend(outputs.map(|net| ("output", [vec![net.index()], Vec::new()])));
        let mut drawn: Vec<_> =
            self.symbols.iter().map(|it| (&*it.kind, self.pins(it.area))).collect();
        // A multiplexer's select is drawn last.
        drawn
            .iter_mut()
            .filter(|it| it.0 == "mux")
            .for_each(|(_, [inputs, _])| inputs.rotate_right(1));
        for symbols in [&mut expected, &mut drawn] {
            let commuting = symbols.iter_mut().filter(|it| !["mux", "register"].contains(&it.0));
            commuting.for_each(|(_, [inputs, _])| inputs.sort_unstable());
            symbols.sort();
        }
        if drawn == expected {
            Ok(())
        } else {
            Err(format!("it is miswired: {drawn:?} is not {expected:?}"))
        }
    }
}

impl Wire {
    /// It must be in one piece, with a dot just where three or four ways meet.
    fn check(&self) -> Result<(), String> {
        let ends = self.segments.iter().flat_map(|it| [it.min, it.max]);
        for point in ends.chain(self.dots.iter().copied()) {
            let through = self.segments.iter().filter(|it| it.has(point));
            let ways: usize = through.map(|it| if it.ends_at(point) { 1 } else { 2 }).sum();
            if (ways > 2) != self.dots.contains(&point) {
                return Err(format!("has a missing or needless dot at {point:?}"));
            }
        }
        let joins = |a: Area, b: Area| {
            a.shared(b).is_some_and(|it| {
                a.ends_at(it.min) || b.ends_at(it.min) || self.dots.contains(&it.min)
            })
        };
        let mut apart = self.segments.clone();
        let mut reached: Vec<Area> = apart.pop().into_iter().collect();
        while let Some(segment) = reached.pop() {
            reached.extend(apart.extract_if(.., |other| joins(segment, *other)));
        }
        if apart.is_empty() { Ok(()) } else { Err("is in pieces".to_owned()) }
    }
}
