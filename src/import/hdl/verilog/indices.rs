//! Marking the indices of arrays, so that their sign and their high bits outlive elaboration.
//!
//! Yosys takes an index as unsigned. Where it turns an array into registers, it also cuts the index
//! to the width of an address, and adds words below the first. It joins the indices of several
//! dimensions without a look at their bounds. So each index is rewritten to a wide signed number of
//! the same value, and `amend` has the choice of a register look at all of it.

use rustc_hash::FxHashMap;

use crate::import::hdl::tokens::{self, Language, find_outer, is_any};

/// An index past the end of any array.
const BEYOND: &str = "64'sh10000000";

/// What stands before a name that is being declared.
const DECLARERS: &str = "] reg wire logic bit integer int byte signed unsigned";

/// The arrays of a design by their plain names, and whether one of that name became registers.
pub(super) type Arrays<'a> = FxHashMap<&'a str, bool>;

pub(super) fn arrays(rtlil: &str) -> Arrays<'_> {
    let mut arrays = Arrays::default();
    for line in rtlil.lines() {
        let name = line.rsplit(' ').next().unwrap_or_default();
        let found = match line.split(' ').nth(2) {
            Some("memory") => Some((name, false)),
            // Such as `$mem2reg_rd$\block.words$a.v:2$1_ADDR`.
            Some("wire") if name.starts_with("$mem2reg_") && name.ends_with("_ADDR") => {
                name.rsplitn(3, '$').nth(2).map(|it| (it, true))
            }
            Some("wire") if name.starts_with('\\') && name.ends_with(']') => {
                name.rsplit_once('[').map(|(array, _)| (array, true))
            }
            _ => None,
        };
        if let Some((path, is_registers)) = found {
            let plain = path.rsplit(['\\', '.']).next().unwrap_or_default();
            *arrays.entry(plain).or_default() |= is_registers;
        }
    }
    arrays
}

/// Each file as `read_verilog -ppdump` logs it, with its macros and includes expanded.
pub(super) fn preprocessed(log: &str) -> impl Iterator<Item = &str> {
    let dumps = log.split("-- Verilog code after preprocessor --\n").skip(1);
    dumps.filter_map(|dump| Some(dump.split_once("-- END OF DUMP --")?.0))
}

pub(super) fn has_marks(text: &str) -> bool {
    text.contains("(* graysmith_index ")
}

/// The text with its indices marked, and its lines kept.
pub(super) fn mark(text: &str, arrays: &Arrays) -> String {
    let mut code = tokens::split(text, Language::Verilog);
    code.retain(|it| !it.starts_with("/*") && !it.starts_with("//"));
    let mut marker = Marker { text, code: &code, arrays, declared: FxHashMap::default() };
    match code.len() {
        0 => text.to_owned(),
        end => marker.rewrite(0, end) + "\n",
    }
}

/// The places of the brackets around an index or a dimension.
type Brackets = (usize, usize);

struct Marker<'a> {
    text: &'a str,
    code: &'a [&'a str],
    arrays: &'a Arrays<'a>,
    /// The dimensions of each array that the current module has declared so far.
    declared: FxHashMap<&'a str, Vec<Brackets>>,
}

impl Marker<'_> {
    fn offset(&self, place: usize) -> usize {
        let start = self.text.as_ptr().addr();
        self.code.get(place).map_or(self.text.len(), |it| it.as_ptr().addr() - start)
    }

    /// The text from one token up to another.
    fn slice(&self, start: usize, end: usize) -> &str {
        &self.text[self.offset(start)..self.offset(end)]
    }

    fn rewrite(&mut self, start: usize, end: usize) -> String {
        let (mut text, mut copied) = (String::new(), start);
        for place in start..end {
            let name = self.code[place].rsplit(['\\', '.']).next().unwrap_or_default();
            if name == "module" {
                self.declared.clear();
            }
            let Some(&is_registers) = self.arrays.get(name).filter(|_| place >= copied) else {
                continue;
            };
            let groups = self.groups(place + 1);
            let Some(&first) = groups.first() else { continue };
            if self.is_declaration(place, first) {
                self.declared.insert(name, groups);
                continue;
            }
            let dimensions = self.declared.get(name).cloned().unwrap_or_default();
            for (number, &(open, close)) in groups.iter().take(dimensions.len().max(1)).enumerate()
            {
                let inside = self.slice(open + 1, close);
                let is_literal = inside.trim().bytes().all(|it| it.is_ascii_digit());
                let has_effect = inside.contains("++") || inside.contains("--");
                let is_plain = is_literal && dimensions.len() < 2;
                if is_plain || has_effect || self.colon((open, close)).is_some() {
                    continue;
                }
                let bounds = dimensions.get(number).map(|&it| self.bounds(it));
                let bounds = bounds.filter(|_| is_registers || dimensions.len() > 1);
                let index = self.rewrite(open + 1, close);
                text += self.slice(copied, open + 1);
                text += &marked(&index.replace('\n', " "), bounds, dimensions.len() > 1);
                text += &"\n".repeat(index.matches('\n').count());
                copied = close;
            }
        }
        text + self.slice(copied, end)
    }

    /// The pairs of brackets that follow each other from a place on.
    fn groups(&self, start: usize) -> Vec<Brackets> {
        let group = |open: usize| {
            self.code.get(open).filter(|&&it| it == "[")?;
            Some((open, find_outer(self.code, open + 1, "]")?))
        };
        std::iter::successors(group(start), |&(_, close)| group(close + 1)).collect()
    }

    fn is_declaration(&self, place: usize, first: Brackets) -> bool {
        let before = self.code[place.saturating_sub(1)];
        let is_first = !self.declared.contains_key(self.code[place]);
        let has_range = self.colon(first).is_some();
        let may_declare = before == "," || before.ends_with(tokens::is_in_word);
        let is_keyword = is_any(before, "assign begin end else initial always_comb or return");
        is_any(before, DECLARERS) || may_declare && !is_keyword && (is_first || has_range)
    }

    /// The place of the colon of a range.
    fn colon(&self, (open, close): Brackets) -> Option<usize> {
        let (mut place, mut questions) = (open, 0);
        loop {
            place = find_outer(&self.code[..close], place + 1, "? :")?;
            match self.code[place] {
                "?" => questions += 1,
                _ if self.code[place + 1] == ":" => place += 1,
                _ if questions > 0 => questions -= 1,
                _ => return Some(place),
            }
        }
    }

    fn bounds(&self, (open, close): Brackets) -> [String; 2] {
        let part = |start, end| self.slice(start, end).trim().replace('\n', " ");
        match self.colon((open, close)) {
            Some(colon) => [part(open + 1, colon), part(colon + 1, close)],
            None => ["0".to_owned(), format!("({} ) - 1", part(open + 1, close))],
        }
    }
}

/// The mark's value is the first address of the array.
fn marked(index: &str, bounds: Option<[String; 2]>, is_joined: bool) -> String {
    // The casts give the index its own width, as the language does.
    let number = |it: &str, mark: &str| {
        format!("(({it} ) < {mark} 1'sb0 ? $signed({it} ) : $signed({{32'b0, {it} }}))")
    };
    let first = match &bounds {
        Some([a, b]) if !is_joined => format!("(({a} ) < ({b} ) ? ({a} ) : ({b} )) + 0"),
        _ => "0".to_owned(),
    };
    let index = number(index, &format!("(* graysmith_index = {first} *)"));
    let Some(bounds) = bounds.filter(|_| is_joined) else { return index };
    let [left, right] = bounds.map(|it| number(&it, ""));
    let is_below = format!("{index} < {left} && {index} < {right}");
    let is_above = format!("{index} > {left} && {index} > {right}");
    format!("{is_below} || {is_above} ? {BEYOND} : {index}")
}
