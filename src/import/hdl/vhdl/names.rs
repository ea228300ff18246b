//! Verilog names for what GHDL lists. All are escaped, since any may be a keyword.

use rustc_hash::FxHashSet;

/// The names that are taken in one scope.
#[derive(Default)]
pub(super) struct Names(FxHashSet<String>);

impl Names {
    /// `\block.%1.\count` becomes `block_n1_count`, with a number after it if that is taken.
    pub fn add(&mut self, path: &str) -> String {
        // GHDL numbers a process that has no label.
        let parts: Vec<&str> = path.split('.').collect();
        let first = parts.iter().position(|it| !it.starts_with('%')).unwrap_or(0);
        let plain = |c: char| match c {
            '\\' | '$' => None,
            '%' => Some('n'),
            _ => Some(if c.is_ascii_alphanumeric() { c } else { '_' }),
        };
        let stem: String = parts[first..].join("_").chars().filter_map(plain).collect();
        let (mut name, mut count) = (stem.clone(), 1);
        while name.is_empty() || !self.0.insert(name.clone()) {
            count += 1;
            name = format!("{stem}_{count}");
        }
        format!("\\{name} ")
    }
}

/// The last of the user's names in a path. A lane's number may follow a memory's.
pub(super) fn leaf(path: &str) -> &str {
    path.rsplit('.').find_map(|it| it.strip_prefix('\\')).unwrap_or(path)
}
