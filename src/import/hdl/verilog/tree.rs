//! The syntax tree that `read_verilog -dump_ast1` logs: macros expanded, parameters not yet set.

use rustc_hash::FxHashSet;

/// A node, and all the nodes under it in the order of the source.
#[derive(Clone, Copy)]
pub(super) struct Node<'a>(&'a [Line<'a>]);

pub(super) struct Line<'a> {
    /// Such as `AST_IDENTIFIER <a.v:8.9-8.10> str='\s'`.
    text: &'a str,
    depth: usize,
    /// The number of lines under it.
    descendants: usize,
}

/// A module that is part of the design.
pub(super) struct Module<'a> {
    lines: Vec<Line<'a>>,
    /// The places of the processes that elaboration has kept.
    kept: Option<FxHashSet<&'a str>>,
}

/// A module from a tree that holds nothing but what elaboration has kept.
pub(super) fn elaborated(dump: &str) -> Module<'_> {
    Module { lines: lines(dump), kept: None }
}

pub(super) fn modules_in_use<'a>(log: &'a str, rtlil: &'a str) -> Vec<Module<'a>> {
    let places_of = |statement: &str| -> FxHashSet<&str> {
        let (mut places, mut source) = (FxHashSet::default(), None);
        for line in rtlil.lines() {
            match line.trim_start().strip_prefix("attribute ") {
                Some(it) if it.starts_with("\\src ") => source = it.split('"').nth(1),
                Some(_) => {}
                None => places.extend(source.take().filter(|_| line.starts_with(statement))),
            }
        }
        places
    };
    let (used, kept) = (places_of("module "), places_of("  process "));
    let dumps = log.split("Dumping AST before simplification:").skip(1);
    let modules = dumps.map(|dump| Module { lines: lines(dump), kept: Some(kept.clone()) });
    modules.filter(|it| !it.lines.is_empty() && used.contains(it.root().place())).collect()
}

fn lines(dump: &str) -> Vec<Line<'_>> {
    let (mut lines, mut open) = (Vec::<Line>::new(), Vec::<usize>::new());
    for line in dump.lines().take_while(|line| !line.starts_with("--- END OF AST DUMP")) {
        let text = line.trim_start();
        if text.starts_with("AST_") || text.starts_with("ATTR ") {
            let depth = line.len() - text.len();
            while let Some(closed) = open.pop_if(|&mut place| lines[place].depth >= depth) {
                lines[closed].descendants = lines.len() - closed - 1;
            }
            open.push(lines.len());
            lines.push(Line { text, depth, descendants: 0 });
        }
    }
    open.into_iter().for_each(|place| lines[place].descendants = lines.len() - place - 1);
    lines
}

impl Module<'_> {
    pub fn root(&self) -> Node<'_> {
        Node(&self.lines)
    }

    pub fn name(&self) -> &str {
        self.root().name().trim_start_matches("$abstract\\")
    }

    /// Its `always` blocks, apart from those in a `generate` branch that is not taken.
    pub fn processes(&self) -> impl Iterator<Item = Node<'_>> {
        let is_kept = |node: &Node| self.kept.as_ref().is_none_or(|it| it.contains(node.place()));
        self.root().all().filter(move |it| it.kind() == "ALWAYS" && is_kept(it))
    }
}

impl<'a> Node<'a> {
    /// Such as `IDENTIFIER`.
    pub fn kind(self) -> &'a str {
        self.0[0].text.split(' ').next().unwrap_or_default().trim_start_matches("AST_")
    }

    /// Such as `a.v:8.9-8.10`.
    pub fn place(self) -> &'a str {
        self.between(" <", '>')
    }

    pub fn name(self) -> &'a str {
        self.between(" str='", '\'').trim_start_matches('\\')
    }

    /// The value of a constant.
    pub fn number(self) -> Option<u32> {
        u32::from_str_radix(self.between(" bits='", '\''), 2).ok()
    }

    pub fn has_attribute(self, name: &str) -> bool {
        let is_named = |it: Self| {
            it.0[0].text.strip_prefix("ATTR \\").and_then(|it| it.strip_suffix(':')) == Some(name)
        };
        self.all().any(is_named)
    }

    pub fn is_signed(self) -> bool {
        self.0[0].text.contains(" signed")
    }

    pub fn is_port(self) -> bool {
        self.is_input() || self.is_output()
    }

    pub fn is_input(self) -> bool {
        self.0[0].text.contains(" input")
    }

    pub fn is_output(self) -> bool {
        self.0[0].text.contains(" output")
    }

    fn between(self, opening: &str, closing: char) -> &'a str {
        let rest = self.0[0].text.split_once(opening).map_or("", |(_, rest)| rest);
        rest.split(closing).next().unwrap_or_default()
    }

    fn at(self, place: usize) -> Self {
        Self(&self.0[place..=place + self.0[place].descendants])
    }

    /// Itself and every node under it.
    pub fn all(self) -> impl Iterator<Item = Self> {
        (0..self.0.len()).map(move |place| self.at(place))
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let within = move |place: usize| (place < self.0.len()).then_some(place);
        let next = move |&place: &usize| within(place + 1 + self.0[place].descendants);
        let children = std::iter::successors(within(1), next).map(move |place| self.at(place));
        children.filter(|child| child.kind() != "ATTR")
    }

    /// The kinds, names and values under it: equal for expressions that are written alike.
    pub fn spelling(self) -> Vec<(&'a str, &'a str, Option<u32>)> {
        self.all().map(|node| (node.kind(), node.name(), node.number())).collect()
    }
}
