//! Amending Yosys's RTLIL, so that the passes which follow keep the source's meaning.
//!
//! - Each `x` of the user's becomes a cell, which no pass can choose a value for. Any `x` that is
//!   left, or that Yosys makes later, is a filler that cannot show.
//! - A `case` loses `full_case` and `parallel_case`, and the items that no 0s and 1s match.
//! - `===` with an `x` or a `z` is false.
//! - The asynchronous controls of a process exclude each other, since Yosys 0.23 loses their order.
//! - An array that became registers is indexed by all the bits of its index.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

/// A remark on the design, and the `src` attribute of what it is about.
pub(super) type Remark<'a> = (&'a str, &'static str);

/// Whether there is a `z` on the lines of a `src` attribute. RTLIL shows a word of them as `x`.
type HasZ<'a> = &'a dyn Fn(&str) -> bool;

/// A statement, with the attributes before it and the statements inside it.
struct Statement<'a> {
    attributes: Vec<&'a str>,
    line: Cow<'a, str>,
    inner: Vec<Statement<'a>>,
}

/// The new wires and cells of a module.
struct Additions<'a> {
    has_z: HasZ<'a>,
    wires: String,
    cells: String,
    count: usize,
    warnings: Vec<Remark<'a>>,
}

pub(super) fn amend<'a>(
    rtlil: &'a str,
    has_z: HasZ<'a>,
) -> Result<(String, Vec<Remark<'a>>), Remark<'a>> {
    let (mut text, wires, cells) = Default::default();
    let mut added = Additions { has_z, wires, cells, count: 0, warnings: Vec::new() };
    for mut module in parse(rtlil) {
        widen_addresses(&mut module)?;
        keep_shift_signs(&mut module);
        for statement in &mut module.inner {
            added.amend(statement)?;
        }
        module.write_head(&mut text);
        text += &std::mem::take(&mut added.wires);
        module.inner.iter().for_each(|statement| statement.write(&mut text));
        text += &std::mem::take(&mut added.cells);
    }
    Ok((text, added.warnings))
}

/// The indentation gives the nesting. An `end` is a statement like any other.
fn parse(rtlil: &str) -> Vec<Statement<'_>> {
    fn close(open: &mut Vec<(usize, Statement)>, depth: usize) {
        while let Some((_, statement)) = open.pop_if(|(own, _)| *own >= depth) {
            open.last_mut().expect("the root is never closed").1.inner.push(statement);
        }
    }
    let statement =
        |attributes, line| Statement { attributes, line: Cow::Borrowed(line), inner: vec![] };
    let (mut open, mut attributes) = (vec![(0, statement(Vec::new(), ""))], Vec::new());
    for line in rtlil.lines() {
        let code = line.trim_start();
        if code.starts_with("attribute ") {
            attributes.push(code);
        } else {
            let depth = 1 + line.len() - code.len();
            close(&mut open, depth);
            open.push((depth, statement(std::mem::take(&mut attributes), code)));
        }
    }
    close(&mut open, 1);
    open.swap_remove(0).1.inner
}

impl<'a> Statement<'a> {
    fn word(&self, place: usize) -> &str {
        self.line.split(' ').nth(place).unwrap_or_default()
    }

    /// The line from a word on.
    fn rest(&self, place: usize) -> &str {
        self.line.splitn(place + 1, ' ').nth(place).unwrap_or_default()
    }

    fn source(&self) -> Option<&'a str> {
        let quoted = self.attributes.iter().find_map(|it| it.strip_prefix("attribute \\src \""));
        quoted?.strip_suffix('"')
    }

    /// The value of a cell's parameter or pin.
    fn setting(&self, name: &str) -> &str {
        self.inner.iter().find(|it| it.word(1) == name).map_or("", |it| it.rest(2))
    }

    fn write_head(&self, text: &mut String) {
        for line in self.attributes.iter().chain([&&*self.line]) {
            text.extend([line, "\n"]);
        }
    }

    fn write(&self, text: &mut String) {
        let mut pending = vec![self];
        while let Some(statement) = pending.pop() {
            statement.write_head(text);
            pending.extend(statement.inner.iter().rev());
        }
    }
}

/// The width and the digits of a constant such as `4'01xz`, if some are `x` or `z`.
fn unknown_constant(word: &str) -> Option<(usize, &str)> {
    let (width, digits) = word.split_once('\'')?;
    Some((width.parse().ok().filter(|&width| width > 0)?, digits))
        .filter(|_| digits.contains(['x', 'z']))
}

fn has_unknown(signal: &str) -> bool {
    signal.contains('\'') && signal.split(' ').any(|word| unknown_constant(word).is_some())
}

/// Yosys gives a memory write or an assertion a group of variables, such as `$1$memwr$..._ADDR`
/// and `$1$memwr$..._EN`, and fills them with `x` where the enable is low. This is the group that
/// a statement assigns to, and the rest of the variable's name.
fn group<'a>(statement: &'a Statement) -> Option<(&'a str, &'a str)> {
    let target = statement.word(1);
    target[target.find("$memwr$").or_else(|| target.find("$formal$"))?..].rsplit_once('_')
}

/// The group whose enable the statement sets to something other than 0.
fn enabled_group(statement: &Statement) -> Option<String> {
    let (name, _) = group(statement).filter(|(_, member)| member.starts_with("EN"))?;
    // A constant of exactly 32 bits is written as a plain number.
    let value = sides(statement.rest(1)).1;
    let digits = value.split_once('\'').map_or(value, |(_, digits)| digits);
    digits.bytes().any(|digit| digit != b'0').then(|| name.to_owned())
}

/// The two signals of an `assign` or an `update`.
fn sides(signals: &str) -> (&str, &str) {
    let mut depth = 0;
    let mut words = signals.split(' ').peekable();
    let mut length = 0;
    while let Some(word) = words.next() {
        depth += i32::from(word == "{") - i32::from(word == "}");
        length += word.len() + 1;
        if depth == 0 && !words.peek().is_some_and(|next| next.starts_with('[')) {
            break;
        }
    }
    let (target, value) = signals.split_at(length.min(signals.len()));
    (target.trim_end(), value)
}

/// For a write to `v[i -: 3]` Yosys works out the lowest bit in 32 unsigned bits, and then widens
/// that with a 0, so that a part which hangs over the low end is not written at all.
fn keep_index_sign(subtraction: &mut Statement) {
    if !subtraction.inner.iter().any(|it| it.line == "parameter \\A_WIDTH 33") {
        return;
    }
    for pin in &mut subtraction.inner {
        let index =
            pin.line.strip_prefix("connect \\A { 1'0 ").and_then(|it| it.strip_suffix(" }"));
        if let Some(index) = index.filter(|it| it.contains("$sub$") && !it.contains(' ')) {
            pin.line = format!("connect \\A {{ {index} [31] {index} }}").into();
        }
    }
}

/// A current Yosys has the same fault where it negates the lowest bit to make a `$shift` of it.
fn keep_shift_signs(module: &mut Statement) {
    let shifts = module.inner.iter().filter(|it| it.word(1) == "$shift");
    let amounts: FxHashSet<String> = shifts.map(|it| it.setting("\\B").to_owned()).collect();
    let negations = module.inner.iter_mut().filter(|it| it.word(1) == "$neg");
    negations.filter(|it| amounts.contains(it.setting("\\Y"))).for_each(keep_index_sign);
}

/// The output of a cell, as an index.
#[derive(Clone, Copy, Default)]
struct Index {
    /// Above this many bits it is only extended.
    width: usize,
    is_signed: bool,
    /// The first address of its array.
    first: usize,
}

/// Settles the test of sign in each index that `verilog::indices` has marked. Returns the output
/// of every cell.
fn settle_signs(module: &mut Statement) -> FxHashMap<String, Index> {
    let marked = |test: &Statement| {
        let mark = |it: &&str| Some(it.strip_prefix("attribute \\graysmith_index ")?.parse());
        let first = test.attributes.iter().find_map(mark)?.unwrap_or(0);
        let is_signed = test.setting("\\A_SIGNED") == "1";
        Some((test.setting("\\Y").to_owned(), Index { width: 0, is_signed, first }))
    };
    let tests: FxHashMap<String, Index> = module.inner.iter().filter_map(marked).collect();
    let mut outputs = FxHashMap::default();
    for cell in module.inner.iter_mut().filter(|it| it.word(0) == "cell" && !tests.is_empty()) {
        let width = cell.setting("\\WIDTH").parse().or(cell.setting("\\Y_WIDTH").parse());
        let (width, output): (usize, _) = (width.unwrap_or(0), cell.setting("\\Y").to_owned());
        let Some(&index) = tests.get(cell.setting("\\S")) else {
            outputs.insert(output, Index { width, ..Index::default() });
            continue;
        };
        outputs.insert(output, Index { width: width.saturating_sub(32), ..index });
        for pin in cell.inner.iter_mut().filter(|it| it.word(1) == "\\S") {
            pin.line = format!("connect \\S 1'{}", u8::from(index.is_signed)).into();
        }
    }
    outputs
}

/// Yosys chooses among the registers of an array with a `switch` on the low bits of the index.
fn widen_addresses<'a>(module: &mut Statement<'a>) -> Result<(), Remark<'a>> {
    let outputs = settle_signs(module);
    // By a `switch`'s signal: the signal to take instead, the bits that adds, and the first address.
    let mut wider = FxHashMap::default();
    let mut pending: Vec<(&Statement, &str)> = vec![(module, "")];
    while let Some((statement, outer)) = pending.pop() {
        let source = statement.source().filter(|it| !it.ends_with(":0.0-0.0")).unwrap_or(outer);
        pending.extend(statement.inner.iter().map(|it| (it, source)));
        let target = statement.word(1);
        let is_address = target.contains("$mem2reg_") && target.contains("_ADDR");
        if !is_address || !matches!(statement.word(0), "assign" | "connect") {
            continue;
        }
        let value = sides(statement.rest(1)).1;
        if !value.contains(['\\', '$']) || value.contains("_ADDR") {
            continue;
        }
        let cut = value.split_once(" [").and_then(|(whole, bits)| {
            let top =
                bits.strip_suffix(":0]").or(bits.strip_suffix(']').filter(|&it| it == "0"))?;
            Some((whole, top.parse::<usize>().ok()? + 1, *outputs.get(whole)?))
        });
        let Some((whole, kept, Index { width, is_signed, first })) = cut else {
            return Err((
                source,
                "Yosys cuts the index of an array here, and it cannot be restored: assign the index to a variable first",
            ));
        };
        let width = width.max(kept + usize::from(is_signed));
        let signal = (format!("{whole} [{}:0]", width - 1), width - kept, first);
        wider.extend([target, value].map(|it| (it.to_owned(), signal.clone())));
    }
    let mut pending = vec![module];
    while let Some(statement) = pending.pop() {
        if statement.word(0) == "switch"
            && let Some((signal, added, first)) = wider.get(statement.rest(1))
        {
            statement.line = format!("switch {signal}").into();
            statement.inner.retain(|case| {
                let digits = case.rest(1).split_once('\'').map_or("", |(_, digits)| digits);
                usize::from_str_radix(digits, 2).ok().is_none_or(|address| address >= *first)
            });
            for case in &mut statement.inner {
                if let Some((width, digits)) = case.rest(1).split_once('\'') {
                    let width = width.parse().unwrap_or(0) + added;
                    case.line = format!("case {width}'{digits:0>width$}").into();
                }
            }
        }
        pending.extend(&mut statement.inner);
    }
    Ok(())
}

impl<'a> Additions<'a> {
    fn amend(&mut self, statement: &mut Statement<'a>) -> Result<(), Remark<'a>> {
        let source = statement.source().unwrap_or_default();
        match statement.word(0) {
            "connect" => self.replace_unknowns(statement, source, false),
            "cell" => self.cell(statement, source),
            "process" => {
                self.order_controls(statement, source)?;
                self.process(statement, source);
            }
            _ => {}
        }
        Ok(())
    }

    fn cell(&mut self, cell: &mut Statement<'a>, source: &'a str) {
        let kind = cell.word(1).to_owned();
        if matches!(&*kind, "$eqx" | "$nex") && cell.inner.iter().any(|it| has_unknown(&it.line)) {
            self.warnings.push((
                source,
                "no signal equals `x`, `z` or `-` in hardware, so they are read as unequal",
            ));
            for line in &mut cell.inner {
                line.line = match line.word(1) {
                    "\\A" => "connect \\A 1'0".into(),
                    "\\B" => "connect \\B 1'1".into(),
                    width @ ("\\A_WIDTH" | "\\B_WIDTH") => format!("parameter {width} 1").into(),
                    _ => continue,
                };
            }
        }
        if kind == "$sub" && source.ends_with(":0.0-0.0") {
            keep_index_sign(cell);
        }
        // An instance's port at `z` is an open port.
        let is_logic = kind.starts_with('$') && !kind.starts_with("$paramod");
        for pin in cell.inner.iter_mut().filter(|it| it.word(0) == "connect") {
            if !kind.starts_with("$mem") || pin.word(1) == "\\ADDR" {
                self.replace_unknowns(pin, source, is_logic);
            }
        }
    }

    fn process(&mut self, process: &mut Statement<'a>, source: &'a str) {
        let mut pending = vec![(process, source)];
        while let Some((statement, outer)) = pending.pop() {
            // The place of a `case` is that of its values alone.
            let source =
                statement.source().filter(|_| statement.word(0) == "switch").unwrap_or(outer);
            if statement.word(0) == "switch" {
                let is_hint =
                    |it: &str| it.contains(" \\full_case ") || it.contains(" \\parallel_case ");
                statement.attributes.retain(|it| !is_hint(it));
                statement.inner.retain_mut(|case| self.can_match(case, source));
                statement.line =
                    format!("switch {}", self.signal(statement.rest(1), source, true)).into();
            }
            let enabled: Vec<String> = statement.inner.iter().filter_map(enabled_group).collect();
            for inner in &mut statement.inner {
                if !matches!(inner.word(0), "assign" | "update") {
                    pending.push((inner, source));
                } else if group(inner).is_none_or(|(it, _)| enabled.iter().any(|on| on == it)) {
                    self.replace_unknowns(inner, source, true);
                }
            }
        }
    }

    /// Drops the values of a `case` that hold an `x` or a `z`, and tells whether any is left.
    fn can_match(&mut self, case: &mut Statement, source: &'a str) -> bool {
        if !has_unknown(&case.line) {
            return true;
        }
        self.warnings.push((source, "an item of this `case` holds an `x`, `z` or `?` that is no wildcard here, so it never matches"));
        let values: Vec<&str> = case.rest(1).split(" , ").filter(|it| !has_unknown(it)).collect();
        let is_left = !values.is_empty();
        case.line = format!("case {}", values.join(" , ")).into();
        is_left
    }

    /// Makes each asynchronous control act only while those before it do not.
    fn order_controls(
        &mut self,
        process: &mut Statement,
        source: &'a str,
    ) -> Result<(), Remark<'a>> {
        let is_control =
            |it: &&mut Statement| it.word(0) == "sync" && matches!(it.word(1), "high" | "low");
        let controls: Vec<&mut Statement> = process.inner.iter_mut().filter(is_control).collect();
        if controls.len() < 2 {
            return Ok(());
        }
        let holds_part = |update: &Statement| {
            let (target, value) = sides(update.rest(1));
            target.starts_with('\\') && value.contains(&format!(" {target} ["))
        };
        if controls.iter().flat_map(|control| &control.inner).any(holds_part) {
            return Err((
                source,
                "one of several asynchronous controls sets only a part of a register: give each part a block of its own",
            ));
        }
        let loads = |update: &Statement| {
            let (target, value) = sides(update.rest(1));
            target.starts_with('\\') && target != value && value.contains(['\\', '$'])
        };
        if controls.iter().flat_map(|control| &control.inner).any(loads) {
            return Err((
                source,
                "one of several asynchronous controls loads a value that is not constant: is a reset tested at the wrong level?",
            ));
        }
        let (mut signals, mut idle_levels) = (String::new(), String::new());
        for (place, control) in controls.into_iter().enumerate() {
            let (active, idle) = if control.word(1) == "high" { ('1', '0') } else { ('0', '1') };
            signals += &format!(" {}", control.rest(2));
            if place > 0 {
                let (width, acts) = (place + 1, self.wire(1));
                self.cells += &format!(
                    "cell $eq {acts}$cell\nparameter \\A_SIGNED 0\nparameter \\B_SIGNED 0\n\
                     parameter \\A_WIDTH {width}\nparameter \\B_WIDTH {width}\nparameter \\Y_WIDTH 1\n\
                     connect \\A {{{signals} }}\nconnect \\B {width}'{idle_levels}{active}\n\
                     connect \\Y {acts}\nend\n"
                );
                control.line = format!("sync high {acts}").into();
            }
            idle_levels.push(idle);
        }
        Ok(())
    }

    /// For a statement that gives a value to a wire or a pin.
    fn replace_unknowns(&mut self, statement: &mut Statement, source: &str, is_logic: bool) {
        if !has_unknown(&statement.line) {
            return;
        }
        let (target, value) = sides(statement.rest(1));
        let value = self.signal(value, source, is_logic);
        statement.line = format!("{} {target} {value}", statement.word(0)).into();
    }

    /// The signal with wires in place of its unknown bits. A `z` that logic chooses is a tri-state
    /// driver, and any other is as unknown as an `x`.
    fn signal(&mut self, signal: &str, source: &str, is_logic: bool) -> String {
        let mut word = |word: &str| {
            let Some((width, digits)) = unknown_constant(word) else { return word.to_owned() };
            // A single digit stands for all.
            let repeat = if digits.len() == 1 { width } else { 1 };
            let mut run = |run: &[u8]| match run[0] {
                b'x' if is_logic && digits == "x" && (self.has_z)(source) => {
                    self.marked_wire(width, "floating", source)
                }
                b'z' if is_logic => self.marked_wire(run.len() * repeat, "floating", source),
                b'x' | b'z' => self.marked_wire(run.len() * repeat, "unknown", source),
                _ => format!("{}'{}", run.len(), String::from_utf8_lossy(run)),
            };
            let runs: Vec<String> = digits.as_bytes().chunk_by(u8::eq).map(&mut run).collect();
            format!("{{ {} }}", runs.join(" "))
        };
        signal.split(' ').map(&mut word).collect::<Vec<_>>().join(" ")
    }

    fn wire(&mut self, width: usize) -> String {
        self.count += 1;
        let name = format!("$graysmith${}", self.count);
        self.wires += &format!("wire width {width} {name}\n");
        name
    }

    fn marked_wire(&mut self, width: usize, mark: &str, source: &str) -> String {
        let name = self.wire(width);
        self.cells += &format!(
            "attribute \\graysmith_{mark} 1\nattribute \\src \"{source}\"\n\
             cell $anyseq {name}$cell\nparameter \\WIDTH {width}\nconnect \\Y {name}\nend\n"
        );
        name
    }
}
