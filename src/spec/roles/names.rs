//! The names that people give to the ports of Gray-code blocks.

/// A port of a built-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Clock,
    Reset,
    Enable,
    Up,
    /// With `Decrement`, it stands for `Enable` and `Up`.
    Increment,
    Decrement,
    Load,
    LoadValue,
    Gray,
    Bin,
    Last,
}

/// How well a name suits a role.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    /// It is a usual name, such as `rst_ni`.
    Whole,
    /// One of its words is, as in `sys_reset`.
    Word,
}

/// Words that give only a port's direction.
const AFFIXES: &str = "i o in out input output io";
/// Words that make a signal active low.
const NEGATIONS: &str = "n ni b l bar low";

/// Words for the value that a register is about to take.
const NEXT: &str = "next nxt";

impl Role {
    pub fn name(self) -> &'static str {
        self.usual_names().0.split(' ').next().unwrap_or_default()
    }

    /// Whether it is as wide as the code, and not a single bit.
    pub fn is_word(self) -> bool {
        matches!(self, Self::Gray | Self::Bin | Self::LoadValue)
    }

    /// Those of the signal, beginning with the built-in's, and those of its inverse.
    fn usual_names(self) -> (&'static str, &'static str) {
        match self {
            Self::Clock => ("clk clock", ""),
            Self::Reset => (
                "rst reset res arst srst areset sreset clr clear aclr sclr",
                "rstn rstb nrst resetn resetb nreset resn arstn aresetn srstn clrn nclr clearn",
            ),
            Self::Enable => (
                "en enable ena enb ce cen clken inc incr increment step advance tick",
                "enn enablen nen hold pause stall",
            ),
            Self::Up => ("up updown updn upndown ud dir direction", "down dn dec downup"),
            Self::Increment => ("inc incr increment up countup cntup", ""),
            Self::Decrement => ("dec decr decrement down dn countdown cntdown", ""),
            Self::Load => ("load ld loaden loadenable lden sload preset", "loadn nload ldn"),
            Self::LoadValue => ("load_value loadval loaddata ldval value val data din d", ""),
            Self::Gray => ("gray grey g gry graycode greycode graycount graycnt gcode", ""),
            Self::Bin => ("bin binary b bincount bincnt binarycount binarycode", ""),
            Self::Last => ("last", ""),
        }
    }

    /// Of several names that suit this role, the one for which this is least is meant.
    pub fn remoteness(self, name: &str) -> usize {
        let words = words(name);
        match self {
            // A clear is a control of its own, if there is a reset too.
            Self::Reset => {
                usize::from(words.iter().any(|it| it.contains("clr") || it.contains("clear")))
            }
            Self::Gray | Self::Bin => {
                usize::from(words.iter().any(|it| NEXT.split(' ').any(|word| word == it)))
            }
            _ => 0,
        }
    }

    /// Whether `name` suits this role so well, and if so whether it says that it is inverted.
    pub fn fits(self, name: &str, width: usize, fit: Fit) -> Option<bool> {
        let mut words = words(name);
        let is_in = |list: &str, word: &str| list.split(' ').any(|it| it.replace('_', "") == word);
        if words.iter().any(|word| !is_in(AFFIXES, word)) {
            words.retain(|word| !is_in(AFFIXES, word));
        }
        let negated = !self.is_word()
            && words.len() > 1
            && (words.pop_if(|last| is_in(NEGATIONS, last)).is_some()
                || words[0] == "n" && !words.remove(0).is_empty());
        let (plain, inverse) = self.usual_names();
        let sense = |word: &String| match (is_in(plain, word), is_in(inverse, word)) {
            // A lone `b` among `a`, `b` and `c` is no binary number.
            _ if word.len() == 1 && width == 1 => None,
            (false, false) => None,
            (_, inverted) => Some(inverted != negated),
        };
        match fit {
            Fit::Whole => sense(&words.concat()),
            Fit::Word => words.iter().find_map(sense),
        }
    }
}

pub(crate) fn is_named_like_a_reset(name: &str) -> bool {
    let name = name.to_lowercase();
    name.contains("rst") && !name.contains("first") && !name.contains("burst")
        || Role::Reset.fits(&name, 1, Fit::Word).is_some()
        || name.contains("reset")
}

/// The words of `snake_case` or `camelCase`, in lower case.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower = false;
    for c in name.chars() {
        if after_lower && c.is_uppercase() {
            spaced.push(' ');
        }
        after_lower = c.is_lowercase();
        spaced.push(if c.is_alphanumeric() { c.to_ascii_lowercase() } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn affixes_and_case_are_ignored_and_polarity_is_read() {
        for (name, inverted) in [
            ("i_rst", false),
            ("RESET", false),
            ("rst_ni", true),
            ("nReset", true),
            ("i_Rst_L", true),
            ("aresetn", true),
        ] {
            assert_eq!(Role::Reset.fits(name, 1, Fit::Whole), Some(inverted), "{name}");
        }
        assert_eq!(Role::Reset.fits("sys_rst_n", 1, Fit::Whole), None);
        assert_eq!(Role::Reset.fits("sys_rst_n", 1, Fit::Word), Some(true));
        assert_eq!(Role::Reset.fits("first", 1, Fit::Word), None);
        assert_eq!(Role::Up.fits("down", 1, Fit::Whole), Some(true));
        assert_eq!(Role::Bin.fits("b_in", 4, Fit::Whole), Some(false));
        assert_eq!(Role::Bin.fits("B", 1, Fit::Whole), None);
    }
}
