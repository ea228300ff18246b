//! Whether `AB` is one variable, or A AND B.
//!
//! A list of variables settles it. Without one, a word is a product if its parts stand alone
//! elsewhere, or are the letters that textbooks use. Where that leaves a doubt, it is said.

use rustc_hash::FxHashSet;

use super::tokens::{Kind, Token};
use crate::import::fault::{Fault, Parsed, suggestion};
use crate::netlist::GateKind;
use crate::text::{digit, quoted};

const ADVICE: &str = "list the variables, as in `F(A, B, sel) = ...`";

/// Names that are common enough to be no product.
const SIGNALS: &str = "en sel cin cout bin bout clk rst in out sum inc dec";

#[derive(Default)]
pub(super) struct Names {
    /// The outputs, and the variables that are listed.
    declared: FxHashSet<String>,
    /// Those, and the words that can only be one variable.
    known: FxHashSet<String>,
    has_and_signs: bool,
    /// Whether a word stands hard against a prime, as in `A'B`.
    has_tight_products: bool,
    has_split_words: bool,
}

impl Names {
    /// `formulas` are those with no list of variables.
    pub fn new(declared: FxHashSet<String>, formulas: &[&[Token]]) -> Self {
        let mut names = Self { known: declared.clone(), declared, ..Self::default() };
        let words = || formulas.iter().copied().flatten().filter(|it| it.kind == Kind::Word);
        let names_alone =
            words().map(|it| it.name()).filter(|it| is_letter(it) || is_spelt_out(it));
        names.known.extend(names_alone);
        for pair in formulas.iter().flat_map(|tokens| tokens.windows(2)) {
            names.has_and_signs |= pair[1].kind == Kind::Gate(GateKind::And);
            names.has_tight_products |= (pair[0].kind, pair[1].kind) == (Kind::Prime, Kind::Word)
                && pair[0].text.as_bytes().as_ptr_range().end == pair[1].text.as_ptr();
        }
        names.has_split_words = words().any(|word| names.product(&word.name()).is_some());
        names
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.declared.contains(name)
    }

    /// The variables that `word` multiplies, in an equation that may use just those that are `allowed`.
    pub fn among(word: Token, allowed: &FxHashSet<&str>) -> Parsed<Vec<String>> {
        let name = word.name();
        if allowed.contains(name.as_str()) {
            return Ok(vec![name]);
        }
        let problem = match cuts(&name, |part| allowed.contains(part)) {
            Some((parts, true)) => return Ok(parts),
            Some(_) => "is a product in more than one way: put · between its variables".to_owned(),
            None => {
                let mut allowed: Vec<&str> = allowed.iter().copied().collect();
                allowed.sort_unstable();
                format!("is not among this function's variables{}", suggestion(&name, allowed))
            }
        };
        Err(Fault::at(word.text, format!("{} {problem}", quoted(&name))))
    }

    /// The same, in an equation with no list of variables.
    pub fn guess(&self, word: Token, warnings: &mut Vec<Fault>) -> Parsed<Vec<String>> {
        let name = word.name();
        let mut warn = |reading: &str| {
            let message = format!("{} is read as {reading}: to be sure, {ADVICE}", quoted(&name));
            if warnings.len() < 10 && warnings.iter().all(|it| it.message != message) {
                warnings.push(Fault::at(word.text, message));
            }
        };
        if let Some(parts) = self.product(&name) {
            let new = parts.iter().filter(|&part| !self.known.contains(part));
            let new: String = new.filter_map(|part| part.parse::<char>().ok()).collect();
            let is_usual =
                self.has_tight_products || !self.has_and_signs && is_textbook(&new, true);
            if !is_usual && !new.is_empty() {
                warn(&parts.join("·"));
            }
            return Ok(parts);
        }
        if !self.known.contains(&name) {
            if self.has_tight_products || self.has_split_words {
                let doubt = "could be one variable or a product";
                return Err(Fault::at(word.text, format!("{} {doubt}: {ADVICE}", quoted(&name))));
            }
            if !self.has_and_signs {
                warn("one variable");
            }
        }
        Ok(vec![name])
    }

    fn product(&self, word: &str) -> Option<Vec<String>> {
        if self.declared.contains(word) || is_letter(word) {
            return None;
        }
        let is_known = |part: &str| part != word && self.known.contains(part);
        if let Some((parts, is_only_way)) = cuts(word, is_known) {
            return is_only_way.then_some(parts);
        }
        let (parts, _) = cuts(word, |part| is_known(part) || is_letter(part))?;
        let new: Vec<&String> = parts.iter().filter(|part| !is_known(part)).collect();
        let letters: String = new.iter().filter_map(|part| part.parse::<char>().ok()).collect();
        let omits_and = self.has_tight_products || !self.has_and_signs;
        let is_distinct = FxHashSet::from_iter(&parts).len() == parts.len();
        let is_likely = is_textbook(&letters, omits_and)
            || self.has_tight_products && new.len() == 1
            || omits_and && word.len() == 2 && word.chars().all(|c| c.is_ascii_uppercase());
        (letters.is_empty() || is_likely && is_distinct && !is_spelt_out(word)).then_some(parts)
    }
}

/// Whether all are letters that textbooks use together. Where ANDs are written out, few are taken for such.
fn is_textbook(letters: &str, omits_and: bool) -> bool {
    let sets: &[&str] =
        if omits_and { &["ABCDEFGHWXYZwxyz", "abcdefgh"] } else { &["ABCDEFGH", "WXYZ"] };
    sets.iter().any(|set| letters.chars().all(|letter| set.contains(letter)))
}

/// One letter, with any subscript: `A`, `x1`, `x_1`, `q[2]`.
fn is_letter(word: &str) -> bool {
    let mut rest = word.chars().skip(1);
    word.starts_with(char::is_alphabetic) && rest.all(|c| c.is_numeric() || "_[]".contains(c))
}

/// A name that no one would write for a product: `Cin`, `carry_in`, `gray[2]`.
fn is_spelt_out(word: &str) -> bool {
    let letters: String = word.chars().filter(|c| c.is_alphabetic()).collect();
    let is_capitalised =
        letters.starts_with(char::is_uppercase) && letters.chars().skip(1).all(char::is_lowercase);
    is_capitalised && !is_textbook(&letters, true)
        || word.contains(['_', '['])
        || SIGNALS.split(' ').any(|it| it.eq_ignore_ascii_case(&letters))
}

/// The variables of `F(ABC)`, if that is what `word` is.
pub(super) fn run_together(word: &str) -> Option<Vec<String>> {
    is_textbook(word, true).then(|| word.chars().map(String::from).collect())
}

/// `word` as the fewest parts that are each `is_part`, and whether there is no other way to cut it.
fn cuts(word: &str, is_part: impl Fn(&str) -> bool) -> Option<(Vec<String>, bool)> {
    let may_start = |(at, c): (usize, char)| (at == 0 || c.is_alphabetic()).then_some(at);
    let starts: Vec<usize> =
        word.char_indices().filter_map(may_start).chain([word.len()]).collect();
    // By start: the best cut of the rest of the word, and the number of ways.
    let mut rests: Vec<Option<(Vec<&str>, usize)>> = vec![None; starts.len()];
    rests[starts.len() - 1] = Some((Vec::new(), 1));
    for from in (0..starts.len() - 1).rev() {
        let ways = (from + 1..starts.len()).filter_map(|to| {
            let (part, (rest, ways)) = (&word[starts[from]..starts[to]], rests[to].as_ref()?);
            is_part(part).then(|| ([&[part], &rest[..]].concat(), *ways))
        });
        rests[from] = ways.reduce(|a, b| (if b.0.len() < a.0.len() { b.0 } else { a.0 }, 2));
    }
    let (parts, ways) = rests.swap_remove(0)?;
    Some((parts.into_iter().map(str::to_owned).collect(), ways == 1))
}

/// Puts names in the order of the alphabet. Numbers that reach 0 are the weights of bits, so they fall.
pub(super) fn sort(names: &mut [String]) {
    let split = |name: &str| {
        let number = String::from_iter(name.chars().filter_map(digit)).parse::<i64>().unwrap_or(0);
        let stem: String = name.chars().filter(|&c| digit(c).is_none()).collect();
        (stem.len() < name.len(), stem, number)
    };
    let falling: FxHashSet<String> =
        names.iter().map(|it| split(it)).filter(|it| it.0 && it.2 == 0).map(|it| it.1).collect();
    names.sort_by_cached_key(|name| {
        let (_, stem, number) = split(name);
        (stem.to_lowercase(), if falling.contains(&stem) { -number } else { number }, name.clone())
    });
}
