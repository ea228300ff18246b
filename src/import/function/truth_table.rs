//! A truth table as a spreadsheet saves it, or as it is typed. An empty or `|` column parts the
//! inputs from the outputs.

use rustc_hash::FxHashSet;

use super::definitions::{Definitions, Output};
use super::{OUTPUTS, TABLE_VARIABLES};
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::limits::Limit;
use crate::import::table::{LAYOUTS, Layout, is_comment, is_rule};
use crate::logic::Cube;
use crate::text::{counted, quoted};

const CELLS: Limit = Limit::new("the number of values that the rows stand for", 1 << 26);

/// The headings of a first column that only counts the rows.
const COUNTING: &str = "# m i n no no. nr row index dec decimal minterm digit number";

struct Row<'a> {
    line: &'a str,
    cells: Vec<String>,
}

/// A heading, and the bits that each cell under it holds.
struct Column {
    place: usize,
    names: Vec<String>,
}

struct Sheet<'a> {
    layout: Layout,
    header: Row<'a>,
    rows: Vec<Row<'a>>,
}

pub(super) fn parse(text: &str, warnings: &mut Vec<Fault>) -> Parsed<Definitions> {
    let sheet = Sheet::new(text)?;
    let [inputs, outputs] = sheet.columns()?;
    let names = |columns: &[Column]| Vec::from_iter(columns.iter().flat_map(|it| it.names.clone()));
    let (variables, functions, spot) =
        (names(&inputs), names(&outputs), Spot::of(sheet.header.line));
    TABLE_VARIABLES.check(variables.len(), spot)?;
    OUTPUTS.check(functions.len(), spot)?;
    let mut tables = vec![vec![None; 1 << variables.len()]; functions.len()];
    let (mut given_at, mut work) = (vec![Spot::NOWHERE; 1 << variables.len()], 0);
    for row in &sheet.rows {
        let is_headed = |place| inputs.iter().chain(&outputs).any(|it| it.place == place);
        let mut past_the_first = row.cells.iter().enumerate().skip(inputs[0].place);
        if let Some((place, cell)) = past_the_first.find(|it| !is_gap(it.1) && !is_headed(it.0)) {
            return Err(sheet.fault(
                row,
                place,
                format!("{} has no heading above it", quoted(cell)),
            ));
        }
        let cube =
            sheet.bits(row, &inputs)?.iter().fold(Cube { care: 0, value: 0 }, |cube, it| Cube {
                care: cube.care << 1 | usize::from(it.1.is_some()),
                value: cube.value << 1 | usize::from(it.1 == Some(true)),
            });
        work += functions.len() << (variables.len() - cube.literal_count());
        CELLS.check(work, Spot::of(row.line))?;
        for ((place, value), (table, name)) in
            sheet.bits(row, &outputs)?.into_iter().zip(tables.iter_mut().zip(&functions))
        {
            for at in cube.rows(variables.len()).filter(|_| value.is_some()) {
                if std::mem::replace(&mut table[at], value).is_some_and(|old| Some(old) != value) {
                    let (name, width) = (quoted(name), variables.len());
                    let message =
                        format!("two rows give {name} different values for {at:0width$b}");
                    return Err(sheet.fault(row, place, message).clashing_with(given_at[at]));
                }
            }
        }
        cube.rows(variables.len()).for_each(|at| given_at[at] = Spot::of(row.line));
    }
    if let Some(first) = given_at.iter().position(|&it| it == Spot::NOWHERE) {
        let missing = counted(given_at.iter().filter(|&&it| it == Spot::NOWHERE).count(), "row");
        let width = variables.len();
        let message = format!(
            "the table lacks {missing}, from {first:0width$b}: a missing row is a don't-care"
        );
        warnings.push(Fault::new(Spot::NOWHERE, message));
    }
    let output = |(name, table)| Output {
        name,
        spot,
        variables: variables.clone(),
        formula: None,
        table: Some(table),
    };
    let outputs = functions.into_iter().zip(tables).map(output).collect();
    Ok(Definitions { inputs: variables, outputs })
}

fn is_gap(cell: &str) -> bool {
    cell.chars().all(|c| "|│‖".contains(c))
}

/// The bits in a cell, from the most significant.
fn bits_of(cell: &str) -> Option<Vec<Option<bool>>> {
    let bit = |symbol: char| match symbol {
        '0' | '1' => Some(Some(symbol == '1')),
        _ => "xX-–—−×dD*?".contains(symbol).then_some(None),
    };
    match cell.trim_start_matches('\'').to_ascii_lowercase().as_str() {
        "" => None,
        "true" | "1.0" => Some(vec![Some(true)]),
        "false" | "0.0" => Some(vec![Some(false)]),
        symbols => symbols.chars().map(bit).collect(),
    }
}

impl Row<'_> {
    /// `X`, `d` and their like may be names, so a row of values has something else.
    fn has_values(&self) -> bool {
        let filled = self.cells.iter().filter(|cell| !is_gap(cell));
        let values: Vec<&String> = filled.clone().filter(|cell| bits_of(cell).is_some()).collect();
        let is_sure = |cell: &&String| !cell.chars().all(|c| "xXdD".contains(c));
        values.len() > 1 && 2 * values.len() > filled.count() && values.iter().any(is_sure)
    }
}

impl<'a> Sheet<'a> {
    /// The header is the row above the first values. Any title above that is passed over.
    fn new(text: &'a str) -> Parsed<Self> {
        const LINES_SEARCHED: usize = 100;
        let is_drawn = |line: &str| {
            !line.contains(['0', '1', ',', ';', '\t']) && line.contains("--") && is_rule(line)
                || line.trim().chars().all(|c| "~=─┼ ".contains(c))
        };
        let has_values = |layout: Layout| {
            let mut lines = text.lines().take(LINES_SEARCHED).filter(|line| !is_drawn(line));
            lines.any(|line| Row { line, cells: layout.cells(line) }.has_values())
        };
        // Bars may stand between all the cells, or only part those that spaces stand between.
        let [commas, semicolons, bars, tabs, spaces] = LAYOUTS;
        let is_framed = text.lines().any(|line| line.matches('|').count() > 2);
        let layouts =
            [commas, semicolons, tabs].into_iter().chain(is_framed.then_some(bars)).chain([spaces]);
        let Some(layout) = layouts.into_iter().find(|&layout| has_values(layout)) else {
            return Err(Fault::new(
                Spot::NOWHERE,
                "this is no truth table: it has no row of 0s and 1s",
            ));
        };
        let mut rows: Vec<Row> = Vec::new();
        layout.rows(text, |line, cells| {
            let row = Row { line, cells: cells.iter().map(|&cell| cell.to_owned()).collect() };
            let is_counted_header = cells[0] == "#" && rows.is_empty() && layout != spaces;
            if !is_drawn(line) && (!is_comment(cells[0]) || is_counted_header) {
                rows.push(row);
            }
            Ok(())
        })?;
        // A first row with slips in it must not pass for the header.
        let has_a_bit =
            |row: &&Row| row.cells.iter().any(|cell| ["0", "1"].contains(&cell.as_str()));
        let with_slips =
            |first: usize| first - rows[..first].iter().rev().take_while(has_a_bit).count();
        match rows.iter().position(Row::has_values).map(with_slips) {
            Some(first @ 1..) => {
                let values = rows.split_off(first);
                Ok(Self { layout, header: rows.swap_remove(first - 1), rows: values })
            }
            _ => Err(Fault::at(
                rows.first().map_or(text, |it| it.line),
                "the table needs a row of names above its values",
            )),
        }
    }

    /// The inputs and the outputs.
    fn columns(&self) -> Parsed<[Vec<Column>; 2]> {
        let (header, cells) = (&self.header, &self.header.cells);
        let has_bar = cells.iter().any(|cell| !cell.is_empty() && is_gap(cell));
        let (mut sides, mut seen, mut place) = (vec![Vec::new()], FxHashSet::default(), 0);
        while let Some(heading) = cells.get(place) {
            let mut columns = Vec::new();
            if is_gap(heading) {
                sides.extend((!has_bar || !heading.is_empty()).then(Vec::new));
            } else if !seen.is_empty() || !self.counts_rows(place) {
                let names = self.names_under(place)?;
                // Logisim-evolution gives a bus one heading, and a cell for each bit.
                let is_spread = names.len() > 1
                    && self.rows[0].cells.get(place).is_some_and(|it| it.len() == 1)
                    && (1..names.len())
                        .all(|more| cells.get(place + more).is_none_or(String::is_empty));
                columns = match is_spread {
                    true => (place..)
                        .zip(names)
                        .map(|(place, name)| Column { place, names: vec![name] })
                        .collect(),
                    false => vec![Column { place, names }],
                };
            }
            if let Some(name) =
                columns.iter().flat_map(|it| &it.names).find(|&it| !seen.insert(it.clone()))
            {
                return Err(self.fault(
                    header,
                    place,
                    format!("two columns are named {}", quoted(name)),
                ));
            }
            place += columns.len().max(1);
            sides.last_mut().expect("a side").extend(columns);
        }
        sides.retain(|side| !side.is_empty());
        sides.try_into().map_err(|sides: Vec<Vec<Column>>| match sides.get(2) {
            Some(third) => self.fault(
                header,
                third[0].place,
                "only one empty or `|` column may part the table",
            ),
            None => Fault::at(
                header.line,
                "put an empty or `|` column between the inputs and the outputs",
            ),
        })
    }

    /// Whether a column holds decimal numbers, under a heading that says so.
    fn counts_rows(&self, place: usize) -> bool {
        let is_decimal = |row: &Row| {
            row.cells.get(place).is_some_and(|it| it.contains(|c| ('2'..='9').contains(&c)))
        };
        let is_named =
            COUNTING.split(' ').any(|it| it.eq_ignore_ascii_case(&self.header.cells[place]));
        // One such cell among many is a slip in a column of bits.
        is_named && 2 * self.rows.iter().filter(|row| is_decimal(row)).count() >= self.rows.len()
    }

    /// A name for each bit under a heading: that of a bit, of a range such as `b[3:0]`, or of a bus
    /// that is as wide as its first cell.
    fn names_under(&self, place: usize) -> Parsed<Vec<String>> {
        let heading = self.header.cells[place].as_str();
        let range = heading.strip_suffix(']').and_then(|it| it.rsplit_once('[')).and_then(
            |(bus, range)| {
                let (high, low) = range.split_once(':').or(range.split_once(".."))?;
                Some((
                    bus.trim(),
                    high.trim().parse::<u16>().ok()?,
                    low.trim().parse::<u16>().ok()?,
                ))
            },
        );
        let first =
            self.rows[0].cells.get(place).and_then(|cell| bits_of(cell)).map_or(1, |it| it.len());
        let (bus, high, low) = match range {
            Some((bus, high, low)) => (bus, usize::from(high), usize::from(low)),
            None if first > 1 => (heading, first - 1, 0),
            None => return Ok(vec![heading.to_owned()]),
        };
        if high < low {
            return Err(self.fault(&self.header, place, "a range runs from the highest bit down"));
        }
        OUTPUTS.check(high - low + 1, Spot::of(self.header.line))?;
        Ok((low..=high).rev().map(|bit| format!("{bus}[{bit}]")).collect())
    }

    /// Each bit of `columns` in `row`, with the place of its cell.
    fn bits(&self, row: &Row, columns: &[Column]) -> Parsed<Vec<(usize, Option<bool>)>> {
        let mut all = Vec::new();
        for &Column { place, ref names } in columns {
            let (cell, name) = (row.cells.get(place).map_or("", String::as_str), quoted(&names[0]));
            let bits = match bits_of(cell) {
                Some(bits) if bits.len() == names.len() => bits,
                Some(bits) if bits == [None] => vec![None; names.len()],
                _ if cell.is_empty() => {
                    return Err(self.fault(
                        row,
                        place,
                        format!("{name} has no value: a don't-care is `x` or `-`"),
                    ));
                }
                Some(_) => {
                    let (cell, bits) = (quoted(cell), counted(names.len(), "bit"));
                    let advice = "spreadsheets drop leading zeros, so give each bit a column";
                    return Err(self.fault(row, place, format!("{cell} is not {bits}: {advice}")));
                }
                None => {
                    return Err(self.fault(
                        row,
                        place,
                        format!("{name} is 0, 1, x or -, and not {}", quoted(cell)),
                    ));
                }
            };
            all.extend(bits.into_iter().map(|bit| (place, bit)));
        }
        Ok(all)
    }

    fn fault(&self, row: &Row, place: usize, message: impl std::fmt::Display) -> Fault {
        let cell = match self.layout {
            Layout::Delimited(separator) => row.line.split(char::from(separator)).nth(place),
            Layout::Spaces => row.line.split_whitespace().nth(place),
        };
        Fault::at(cell.map_or(&row.line[row.line.len()..], str::trim_start), message)
    }
}
