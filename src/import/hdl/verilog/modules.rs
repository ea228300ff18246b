//! The modules of a text, by its tokens alone.

use rustc_hash::FxHashSet;

use crate::import::fault::Parsed;
use crate::import::hdl::tokens::{self, Language, is_any, is_in_word};
use crate::import::hierarchy::{find_top, only_root};

pub(super) struct Declared<'a> {
    pub name: &'a str,
    /// From its name on.
    pub code: Vec<&'a str>,
}

/// A name without the backslash of an escaped one.
fn plain(token: &str) -> &str {
    token.strip_prefix('\\').unwrap_or(token)
}

pub(super) fn declared<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<Declared<'a>> {
    let mut modules = Vec::new();
    for code in texts.map(|text| tokens::code(text, Language::Verilog)) {
        for part in code.split(|&token| matches!(token, "module" | "macromodule")).skip(1) {
            let part = part.iter().copied().skip_while(|&it| matches!(it, "automatic" | "static"));
            let code: Vec<&str> = part.take_while(|&token| token != "endmodule").collect();
            // A macro may paste a module's name together.
            let name = code.first().map(|&it| plain(it)).filter(|it| !it.contains('`'));
            modules.extend(name.map(|name| Declared { name, code }));
        }
    }
    modules
}

impl<'a> Declared<'a> {
    /// The words that stand where an instance names its module, among others.
    fn instantiated(&self) -> impl Iterator<Item = &'a str> {
        let opens = |it: &&[&str]| {
            let is_name = it[2].starts_with(|c| is_in_word(c) || c == '\\');
            it[0] != "." && (it[2] == "#" || is_name && is_any(it[3], "( ["))
        };
        self.code.windows(4).filter(opens).map(|it| plain(it[1]))
    }
}

/// The module that is `chosen`, or else the one that no other uses.
pub(super) fn top(modules: &[Declared], chosen: Option<&str>) -> Parsed<String> {
    let mut seen = FxHashSet::default();
    let mut names: Vec<&str> =
        modules.iter().map(|it| it.name).filter(|&it| seen.insert(it)).collect();
    names.sort_unstable();
    if let Some(chosen) = chosen {
        return find_top(&names, chosen).map(|_| chosen.to_owned());
    }
    let used =
        modules.iter().flat_map(|module| module.instantiated().filter(|&it| it != module.name));
    let used: FxHashSet<&str> = used.collect();
    names.retain(|name| !used.contains(name));
    only_root(&names).map(str::to_owned)
}
