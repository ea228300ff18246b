//! What each cell of a header names.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::fault::suggestion;
use crate::netlist::{Direction, Netlist, Port};
use crate::text::{listed, quoted};

/// Columns for the reader's eye.
const UNREAD: &str = "cycle time step row index no # <iter> comment comments note notes remark \
    remarks description | || unnamed:0 ...1";

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    /// These bits of the port at this place in [`Netlist::ports`].
    Bits(usize, Range<usize>),
    Set,
    Sequence,
    /// The level that Logisim-evolution's own clock is expected to have.
    Tick,
    Unread,
    /// No heading, so its cells must be empty.
    Blank,
}

pub(super) struct Column {
    pub heading: String,
    pub meaning: Meaning,
}

/// Why a heading has no meaning.
pub(super) enum Problem {
    Unknown,
    Repeated,
    /// It differs from several ports only in case or spacing.
    Ambiguous,
    /// It gives another width than this.
    Width(usize),
}

pub(super) struct Ports<'a> {
    pub all: &'a [Port],
    /// Places in `all`, inputs first.
    by_name: FxHashMap<&'a str, Vec<usize>>,
    by_loose_name: FxHashMap<String, Vec<usize>>,
}

/// A name without its case, its spaces and its underscores.
pub(crate) fn loose(name: &str) -> String {
    name.to_lowercase().replace(|c: char| c.is_whitespace() || "_-".contains(c), "")
}

/// Takes off what a trace puts around an awkward name.
pub(super) fn unescaped(heading: &str) -> String {
    let plain = || heading.strip_prefix('\'').unwrap_or(heading).to_owned();
    if heading.starts_with('"') {
        serde_json::from_str(heading).unwrap_or_else(|_| plain())
    } else {
        plain()
    }
}

/// Splits `name[inside]`, `name(inside)`, or `name2`.
pub(super) fn subscripted(name: &str) -> Option<(&str, &str)> {
    let within = |open, close| name.strip_suffix(close)?.rsplit_once(open);
    let bracketed = within('[', ']').or(within('(', ')'));
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    bracketed.or((stem.len() < name.len()).then(|| name.split_at(stem.len())))
}

impl<'a> Ports<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let all = netlist.ports();
        let mut ports = Self { all, by_name: <_>::default(), by_loose_name: <_>::default() };
        for direction in [Direction::Input, Direction::Output] {
            for (place, port) in all.iter().enumerate().filter(|it| it.1.direction == direction) {
                ports.by_name.entry(&port.name).or_default().push(place);
                ports.by_loose_name.entry(loose(&port.name)).or_default().push(place);
            }
        }
        ports
    }

    /// The input and the output of this name, as far as there are any.
    fn named(&self, name: &str) -> Result<&[usize], Problem> {
        let found = self.by_name.get(name).or_else(|| self.by_loose_name.get(&loose(name)));
        let places = found.ok_or(Problem::Unknown)?;
        match places.iter().all(|&place| self.all[place].name == self.all[places[0]].name) {
            true => Ok(places),
            false => Err(Problem::Ambiguous),
        }
    }

    pub fn meanings(&self, cells: &[String]) -> Vec<Result<Meaning, Problem>> {
        let names: Vec<String> = cells.iter().map(|cell| unescaped(cell)).collect();
        let mut left: FxHashMap<&str, usize> = FxHashMap::default();
        let mut subscripts: FxHashMap<String, FxHashSet<&str>> = FxHashMap::default();
        for name in &names {
            *left.entry(name).or_default() += 1;
            if let Some((stem, inside)) = subscripted(name) {
                subscripts.entry(loose(stem)).or_default().insert(inside);
            }
        }
        let mut taken = FxHashSet::default();
        let mut meaning = |name: &String| {
            let remaining =
                left.get_mut(name.as_str()).map_or(0, |count| std::mem::replace(count, *count - 1));
            let whole = self.named(name);
            // A trace's `cycle` comes before any port of that name.
            let special =
                special(name).filter(|_| remaining > whole.as_ref().map_or(0, |it| it.len()));
            let options: Vec<Result<Meaning, Problem>> = match (special, whole, subscripted(name)) {
                (Some(it @ (Meaning::Unread | Meaning::Blank)), ..) => return Ok(it),
                (Some(special), ..) => vec![Ok(special)],
                (_, Ok(places), _) => places
                    .iter()
                    .map(|&it| Ok(Meaning::Bits(it, 0..self.all[it].width())))
                    .collect(),
                (_, Err(Problem::Unknown), Some((stem, inside))) => {
                    let is_alone = subscripts[&loose(stem)].len() == 1;
                    let bits =
                        |&it: &usize| Ok(Meaning::Bits(it, bits(&self.all[it], inside, is_alone)?));
                    self.named(stem)?.iter().map(bits).collect()
                }
                (_, Err(problem), _) => return Err(problem),
            };
            let is_new = |option: &Result<Meaning, _>| {
                option.as_ref().map_or(true, |it| taken.insert(it.clone()))
            };
            options.into_iter().find(is_new).unwrap_or(Err(Problem::Repeated))
        };
        names.iter().map(&mut meaning).collect()
    }

    pub fn explain(&self, heading: &str, problem: Problem) -> String {
        let problem = match problem {
            Problem::Repeated => "comes twice".to_owned(),
            Problem::Ambiguous => "fits several ports: spell it as the circuit does".to_owned(),
            Problem::Width(width) => format!("does not fit its port, whose width is {width}"),
            Problem::Unknown => {
                let names: Vec<&str> = self.all.iter().map(|port| port.name.as_str()).collect();
                match suggestion(heading, names.iter().copied()) {
                    hint if hint.is_empty() => {
                        format!("is none of the ports {}", listed(&names, ", "))
                    }
                    hint => format!("is no port{hint}"),
                }
            }
        };
        format!("the column {} {problem}", quoted(heading))
    }
}

pub(super) fn special(name: &str) -> Option<Meaning> {
    match loose(name).trim_end_matches('.') {
        "" => Some(Meaning::Blank),
        "<set>" | "stream" => Some(Meaning::Set),
        "<seq>" => Some(Meaning::Sequence),
        "<clk>" => Some(Meaning::Tick),
        name => UNREAD.split(' ').any(|unread| unread == name).then_some(Meaning::Unread),
    }
}

pub(super) fn range_ends(inside: &str) -> Option<(&str, &str)> {
    [":", "..", "downto", "DOWNTO", "to"].iter().find_map(|it| inside.split_once(it))
}

/// What `port[inside]` means: a width if it is the port's only subscript, else a bit or a range.
fn bits(port: &Port, inside: &str, is_alone: bool) -> Result<Range<usize>, Problem> {
    let width = port.width();
    if is_alone && inside.trim().parse() == Ok(width) {
        return Ok(0..width);
    }
    let place = |index: &str| {
        let (range, index) = (port.range?, index.trim().parse::<i32>().ok()?);
        let place = index.abs_diff(range.lsb) as usize;
        (place < width && range.index(place) == index).then_some(place)
    };
    let (high, low) = match range_ends(inside) {
        Some((high, low)) => (place(high), place(low)),
        None if is_alone && width > 1 => (None, None),
        None => (place(inside), place(inside)),
    };
    let ends = low.zip(high).filter(|(low, high)| low <= high);
    ends.map(|(low, high)| low..high + 1).ok_or(Problem::Width(width))
}
