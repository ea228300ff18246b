//! `graysmith grade`.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::Status;
use super::circuit::{DEFAULT_WIDTH, Options, built_in_name, import_file, options_of};
use super::design::{SEQUENCE, is_sequence};
use super::file::assignment;
use super::output::{Threads, remark, warn};
use super::role::RoleArgs;
use super::sim_vectors::VectorArgs;
use super::verdict::Limits;
use crate::error::{Error, Result};
use crate::grade::{self, Budget, Grade, Isolation, Key, Marker, Reading, Row};
use crate::import::drawing::UNLABELLED;
use crate::import::{Reader, Source};
use crate::netlist::GateKind;
use crate::text::counted;

/// Mark a folder of submissions, by proof or by vectors
///
/// Each file in the folder is a submission, and so is each folder in it. The status is 0 once all
/// are marked, whatever their verdicts.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith grade class --as bin2gray --width 4 --gates nand
  graysmith grade class --equal solution.dig --format csv > marks.csv
  graysmith grade class --vectors tests.csv")]
#[command(mut_arg("timeout", |it| it.default_value("30").help("Leave a submission undecided after this long")))]
#[command(mut_arg("memory", |it| it.help("Leave a submission undecided when it needs this much memory")))]
pub(super) struct Args {
    /// The class's submissions
    #[arg(value_name = "FOLDER")]
    folder: PathBuf,

    /// Hold each to this reference: a file, a built-in or equations. Where it gives x, anything is
    /// right
    #[arg(long, value_name = "REFERENCE")]
    equal: Option<PathBuf>,

    /// The top module of the reference, if it has several
    #[arg(long, value_name = "NAME", requires = "equal")]
    equal_top: Option<String>,

    /// Another Verilog or VHDL file of the reference, or a folder of them
    #[arg(long, value_name = "PATH", requires = "equal")]
    equal_with: Vec<PathBuf>,

    #[command(flatten)]
    vectors: VectorArgs,

    /// Allow only these kinds of gate
    #[arg(long, value_name = "KIND,...", value_delimiter = ',', ignore_case = true, value_parser = gate_kind())]
    gates: Vec<GateKind>,

    /// The file to mark in each student's folder, with or without its ending
    #[arg(long, value_name = "NAME")]
    file: Option<String>,

    /// The top module, entity or circuit of each submission in Verilog, VHDL or Logisim
    #[arg(long, value_name = "NAME")]
    top: Option<String>,

    /// Set a parameter or a generic of each submission in Verilog or VHDL
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    param: Vec<(String, String)>,

    /// How to write the rows
    #[arg(long, default_value = "table")]
    format: Format,

    /// Mark just this one, for the process that has started this one
    #[arg(long, hide = true)]
    submission: Option<PathBuf>,

    #[command(flatten)]
    limits: Limits,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    role: RoleArgs,

    #[command(flatten)]
    options: Options,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Aligned columns
    Table,
    /// For spreadsheets
    Csv,
    /// An array with an object for each submission
    Json,
}

fn gate_kind() -> impl TypedValueParser<Value = GateKind> {
    PossibleValuesParser::new(GateKind::ALL.map(GateKind::name)).try_map(|name| {
        GateKind::ALL
            .into_iter()
            .find(|it| name.eq_ignore_ascii_case(it.name()))
            .ok_or("no such gate")
    })
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        let timeout = self.limits.timeout.min(Duration::from_secs(u32::MAX.into()));
        let megabytes = self.limits.memory as usize;
        let budget = || Budget { deadline: Instant::now() + timeout, megabytes };
        if let Some(submission) = &self.submission {
            let (budget, key) = (budget(), self.key(Some(grade::text_from_parent()?))?);
            let (file, top, parameters) = (self.file.clone(), self.top.clone(), self.param.clone());
            let reading = Reading { file, top, parameters };
            let marker = Marker { key, reading, gates: self.gates.clone(), budget };
            return grade::answer_parent(&marker.mark(submission), out).map(|()| Status::Success);
        }
        let key = self.key(None)?;
        key.check(budget())?;
        let submissions =
            grade::submissions(&self.folder, self.equal.as_deref().or(self.vectors.file()))?;
        let (program, arguments) = (std::env::current_exe()?, Vec::from_iter(std::env::args_os()));
        let command = |submission: &Path| {
            let mut flag = OsString::from("--submission=");
            flag.push(submission);
            let mut command = Command::new(&program);
            command.arg(&arguments[1]).arg(flag).args(&arguments[2..]);
            command
        };
        let (key_text, threads) = (&key.text(), self.threads.count());
        let isolation = Isolation { command: &command, key_text, timeout, megabytes, threads };
        let rows = isolation.mark_all(&submissions)?;
        out.write_all(&match self.format {
            Format::Table => table(&rows).into_bytes(),
            Format::Csv => csv(&rows).map_err(io::Error::from)?,
            Format::Json => {
                (serde_json::to_string_pretty(&rows).map_err(io::Error::from)? + "\n").into_bytes()
            }
        })?;
        out.flush()?;
        summarise(&rows);
        Ok(Status::Success)
    }

    /// `known` is the [text](Key::text) of the key, if its file has been read already.
    fn key(&self, known: Option<String>) -> Result<Key<'_>> {
        let options = &self.options;
        match (self.role.is_given(), &self.equal, self.vectors.file()) {
            (true, None, None) => {
                let circuit_of = Box::new(|width| self.role.circuit(options, width));
                Ok(Key::Role(self.role.binding(options)?, circuit_of))
            }
            (false, Some(reference), None) => self.reference(reference, known),
            (false, None, Some(path)) => {
                options.refuse_all_but("", "--vectors")?;
                let source = known.map(|text| Ok(Source { path: path.to_owned(), text }));
                Key::vectors(source.unwrap_or_else(|| Source::read(path))?, self.vectors.radix)
            }
            _ => Err(Error::invalid(
                "say what is right, with just one of --as ROLE, --equal REFERENCE and --vectors FILE",
            )),
        }
    }

    fn reference(&self, reference: &Path, known: Option<String>) -> Result<Key<'_>> {
        let options = &self.options;
        if is_sequence(reference) {
            options.refuse_all_but(&options_of(SEQUENCE), SEQUENCE)?;
            return Ok(Key::Sequence(
                options.sequence()?,
                options.reset.is_some() || options.reset_low,
            ));
        }
        if let Some(name) = built_in_name(reference) {
            return match options.width {
                Some(width) => options.circuit(name, width)?.build().map(Key::Reference),
                None => {
                    Key::built_in(Box::new(|width| options.circuit(name, width)), DEFAULT_WIDTH)
                }
            };
        }
        options.refuse_all_but("", "a file")?;
        let reader = self.equal_top.as_deref().into_iter().fold(Reader::new(), Reader::top);
        let imported = match known {
            Some(text) => Reader::new().parse("reference.json", text)?,
            None => import_file(reference, &self.equal_with.iter().fold(reader, Reader::with))?,
        };
        imported.warnings.iter().for_each(warn);
        Ok(Key::Reference(imported.into_reference()))
    }
}

/// A student's text, unable to move the cursor, break a line or turn the text around.
fn printable(text: &str) -> String {
    let is_unruly =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| if is_unruly(c) { c.escape_default().to_string() } else { c.into() })
        .collect()
}

const COLUMNS: [&str; 8] =
    ["file", "verdict", "gates", "ports", "message", "student", "design", "warnings"];
const COLUMNS_IN_TABLE: usize = 5;

fn cells(Row { file, student, mark }: &Row) -> [String; COLUMNS.len()] {
    let (gates, warnings) = (mark.gates.map(|it| it.to_string()), mark.warnings.join("; "));
    let [gates, ports, design] =
        [&gates, &mark.ports, &mark.design].map(|it| it.as_deref().unwrap_or(""));
    [file, mark.verdict.word(), gates, ports, &mark.message, student, design, &warnings]
        .map(printable)
}

fn table(rows: &[Row]) -> String {
    // The message has already said how pins with no label are taken.
    let with_a_warning = |row: &Row| {
        let mut cells = cells(row);
        let warning = row.mark.warnings.iter().find(|it| !it.contains(UNLABELLED));
        cells[COLUMNS_IN_TABLE - 1]
            .extend(warning.map(|it| format!(" Warning: {}", printable(it))));
        cells
    };
    let lines: Vec<_> =
        [COLUMNS.map(str::to_owned)].into_iter().chain(rows.iter().map(with_a_warning)).collect();
    let width =
        |column: usize| lines.iter().map(|it| it[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..COLUMNS_IN_TABLE - 1).map(width).collect();
    let line = |cells: &[String; COLUMNS.len()]| {
        let padded = cells.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  "));
        format!("{}{}\n", padded.collect::<String>(), cells[widths.len()])
    };
    lines.iter().map(line).collect()
}

/// An apostrophe stops a spreadsheet from taking a cell for a formula. In some locales a semicolon
/// begins a new cell.
fn as_text(cell: String) -> String {
    let guarded = |part: &str| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        format!("{}{part}", if start.starts_with(['=', '+', '-', '@']) { "'" } else { "" })
    };
    cell.split_inclusive(';').map(guarded).collect()
}

/// The csv crate's errors would hide a closed pipe, so it writes to memory.
fn csv(rows: &[Row]) -> csv::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(COLUMNS)?;
    rows.iter().try_for_each(|row| writer.write_record(cells(row).map(as_text)))?;
    Ok(writer.into_inner().map_err(|it| it.into_error())?)
}

fn summarise(rows: &[Row]) {
    let with = |verdict| rows.iter().filter(move |it| it.mark.verdict == verdict);
    let counts = Grade::ALL.map(|it| format!("{} {}", with(it).count(), it.word()));
    remark(format_args!("{}: {}", counted(rows.len(), "submission"), counts.join(", ")));
    if rows.iter().any(|it| it.mark.gates.is_some())
        && rows.iter().all(|it| it.mark.ports.is_none())
    {
        warn("no submission has the ports that are asked for: is it the right task?");
    }
    let widths: BTreeSet<usize> = with(Grade::Right).filter_map(|it| it.mark.width).collect();
    if let (Some(least), Some(most)) = (widths.first(), widths.last())
        && least < most
    {
        warn(format_args!(
            "the right answers have from {least} to {most} bits: --width holds all to one"
        ));
    }
}
