//! Makes mutants: copies of a design with one small change to the source.

mod expression;
mod reset;
mod rewrite;
mod timing;

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use crate::design::Design;
use crate::source::{Assignment, Language, Source, Token};

/// The most mutants of one kind that a design gives, so that no kind swamps the others.
const PER_KIND: usize = 8;
/// Resets and stages have the subtlest verdicts, and get this many times as many.
const SUBTLE_SHARE: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Unmutated,
    Reset,
    Flag,
    Stage,
    Width,
    Clock,
    Operator,
    Constant,
    Signal,
    Statement,
    Undefined,
    Rewrite,
}

pub struct Mutant<'a> {
    pub design: &'a Design,
    pub kind: Kind,
    pub text: String,
}

impl<'a> Mutant<'a> {
    pub fn unmutated(design: &'a Design) -> Self {
        Self { design, kind: Kind::Unmutated, text: design.text.clone() }
    }

    /// The lines that differ from the design's.
    pub fn difference(&self) -> Vec<String> {
        let pairs = (1..).zip(self.design.text.lines().zip(self.text.lines()));
        let changed = pairs.filter(|(_, (old, new))| old != new);
        changed
            .map(|(n, (old, new))| format!("{n}: `{}` to `{}`", old.trim(), new.trim()))
            .collect()
    }
}

/// Bytes of the source, and what replaces them. It adds no line, so line numbers stay put.
type Edit = (Range<usize>, String);

/// The changes that can be made to one source.
#[derive(Default)]
struct Mutations(BTreeMap<Kind, Vec<Vec<Edit>>>);

impl Mutations {
    fn add(&mut self, kind: Kind, edits: Vec<Edit>) {
        self.0.entry(kind).or_default().push(edits);
    }

    fn replace(&mut self, kind: Kind, span: Range<usize>, text: impl Into<String>) {
        self.add(kind, vec![(span, text.into())]);
    }
}

/// The distinct mutants of the designs, shuffled. Some will not compile.
pub fn candidates(designs: &[Design], seed: u64) -> Vec<Mutant<'_>> {
    let mut mutants: Vec<_> = designs.iter().flat_map(|design| mutants_of(design, seed)).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut mutants);
    mutants
}

fn mutants_of(design: &Design, seed: u64) -> Vec<Mutant<'_>> {
    let source = Source::new(&design.text, design.language);
    let mut mutations = Mutations::default();
    reset::mutate(&source, &mut mutations);
    timing::mutate(&source, &mut mutations);
    expression::mutate(&source, &mut mutations);
    rewrite::mutate(&source, &mut mutations);

    let mut seen = HashSet::from([design.text.clone()]);
    let mut mutants = Vec::new();
    for (kind, mut changes) in mutations.0 {
        fastrand::Rng::with_seed(seed).shuffle(&mut changes);
        let share = if matches!(kind, Kind::Reset | Kind::Stage) { SUBTLE_SHARE } else { 1 };
        let texts = changes.into_iter().map(|edits| apply(&design.text, edits));
        let distinct = texts.filter(|text| seen.insert(text.clone()));
        mutants.extend(distinct.take(share * PER_KIND).map(|text| Mutant { design, kind, text }));
    }
    mutants
}

fn apply(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    let mut text = text.to_owned();
    for (span, replacement) in edits {
        text.replace_range(span, &replacement);
    }
    text
}

/// The same clock or reset of the other side of a crossing.
fn other_side(name: &str) -> Option<String> {
    let sides = [("wr_", "rd_"), ("rd_", "wr_"), ("src_", "dst_"), ("dst_", "src_")];
    sides.iter().find_map(|(own, other)| Some(format!("{other}{}", name.strip_prefix(own)?)))
}

/// A constant with these digits.
fn literal(source: &Source, bits: &str) -> String {
    match (source.language, bits.len()) {
        (Language::Verilog, width) => format!("{width}'b{bits}"),
        (Language::Vhdl, 1) => format!("'{bits}'"),
        (Language::Vhdl, _) => format!("\"{bits}\""),
    }
}

/// Whether a register, or a wire in a submodule, does no more than copy, invert or reset. It gets
/// no enable and no logic that cancels out: whether a synchroniser may have those is moot.
fn may_be_synchroniser(source: &Source, assignment: &Assignment) -> bool {
    let in_submodule = source.lines[assignment.line].unit < source.top_unit();
    (in_submodule || source.clocked_block(assignment.line).is_some())
        && (assignment.value.len() <= 2 || assignment.value.iter().any(Token::is_reset))
}
