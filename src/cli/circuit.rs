//! The `CIRCUIT` argument: a built-in name with its options, or a file.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use num_bigint::BigUint;

use super::file::FileArgs;
use super::output::warn;
use super::role::RoleArgs;
use crate::cdc::Rules;
use crate::circuits::{
    Circuit, Counter, DEFAULT_SYNC_STAGES, Decoder, Encoder, Fifo, ResetKind, Resets, Synchroniser,
    Target,
};
use crate::error::{Error, Result};
use crate::import::{Imported, PortShape, Reader};
use crate::literal::{Literal, Radix};
use crate::netlist::Netlist;
use crate::spec::{Caveats, Subject};
use crate::text::quoted;

pub(super) const DEFAULT_WIDTH: usize = 8;
const DEFAULT_DEPTH: usize = 16;

/// Each built-in, and the options that it takes besides `--width` and `--target`.
const BUILT_INS: [(&str, &str); 6] = [
    ("bin2gray", ""),
    ("gray2bin", "arch stages"),
    ("counter", "arch reset reset-low init modulus up-down load binary-out last"),
    ("naive-counter", "reset reset-low init modulus up-down load binary-out last"),
    ("sync", "reset reset-low safe-reset sync-stages"),
    (
        "fifo",
        "reset reset-low safe-reset handshake depth sync-stages levels almost-full almost-empty",
    ),
];

#[derive(clap::Args)]
pub(super) struct CircuitArgs {
    /// bin2gray, gray2bin, counter, naive-counter, sync, fifo, or a file
    #[arg(value_name = "CIRCUIT")]
    pub circuit: PathBuf,

    #[command(flatten)]
    pub options: Options,

    #[command(flatten)]
    pub file: FileArgs,
}

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Circuit options")]
pub(super) struct Options {
    /// Bits, from 1 to 4096; for fifo, those of a word [default: 8]
    #[arg(short, long, value_name = "N", allow_negative_numbers = true)]
    pub width: Option<usize>,

    /// For gray2bin: ripple (default), sklansky, brent-kung or fast. For counter: auto (default),
    /// parity, minimal, lookahead or two-stage
    #[arg(long)]
    pub arch: Option<String>,

    /// Pipeline gray2bin: adds clk and K cycles of latency. With --as counter, the output trails
    /// the count by K edges
    #[arg(long, value_name = "K")]
    pub stages: Option<usize>,

    /// The kind of chip to shape it for. Its ports behave the same [default: generic]
    #[arg(long, value_name = "CHIP")]
    pub target: Option<Target>,

    /// The reset of a counter, or those of sync and fifo, which cannot have none [default: sync]
    #[arg(long, value_name = "KIND")]
    pub reset: Option<ResetKind>,

    /// Make each reset active low, and end its name in _n
    #[arg(long)]
    pub reset_low: bool,

    /// Let either side of sync or fifo be reset alone, at any moment
    #[arg(long)]
    safe_reset: bool,

    /// Give the fifo wr_valid, wr_ready, rd_ready and rd_valid, as in AXI-Stream
    #[arg(long)]
    handshake: bool,

    /// The count, as an index, after reset
    #[arg(long, value_name = "I", value_parser = number)]
    init: Option<BigUint>,

    /// An even period, up to 2^N
    #[arg(long, value_name = "M", value_parser = number)]
    modulus: Option<BigUint>,

    /// Add the input up: 1 counts up, 0 down
    #[arg(long)]
    up_down: bool,

    /// Add the inputs load and load_value, a Gray word
    #[arg(long)]
    load: bool,

    /// Add the output bin, the index of the word on gray
    #[arg(long)]
    binary_out: bool,

    /// Add the output last, high while the index is the highest
    #[arg(long)]
    last: bool,

    /// The words that a fifo holds, from 2 to 65536 [default: 16, or measured with --as]
    #[arg(long, value_name = "D")]
    pub depth: Option<usize>,

    /// The flip-flops that each bit crosses through, or should [default: 2]
    #[arg(long, value_name = "K")]
    sync_stages: Option<usize>,

    /// Add the fifo's outputs wr_level and rd_level
    #[arg(long)]
    levels: bool,

    /// Add the output almost_full, high from this many words up
    #[arg(long, value_name = "WORDS")]
    almost_full: Option<usize>,

    /// Add the output almost_empty, high from this many words down
    #[arg(long, value_name = "WORDS")]
    almost_empty: Option<usize>,
}

/// A whole number of any size, in decimal or with a prefix.
pub(super) fn number(text: &str) -> Result<BigUint> {
    Ok(Literal::parse(text, Radix::Dec)?.value)
}

/// A loaded circuit.
pub(super) struct Loaded {
    pub netlist: Netlist,
    /// What it is, if it is a built-in.
    pub built_in: Option<Circuit>,
}

impl Loaded {
    /// `treated` is a verb such as `simulated`.
    pub fn warn_of_undefined_bits(&self, treated: &str) {
        let netlist = &self.netlist;
        let matters = netlist.undefined_nets().next().map(|_| netlist.cone(netlist.output_nets()));
        if matters.is_some_and(|matters| netlist.undefined_nets().any(|net| matters[net.index()])) {
            warn(format_args!(
                "the circuit can give x (undefined, undriven or out of range), which is {treated} as 0"
            ));
        }
    }
}

impl CircuitArgs {
    /// The built-in that is named, or else the circuit in the file.
    pub fn load(&self) -> Result<Loaded> {
        if let Some(circuit) = self.built_in()? {
            return Ok(Loaded { netlist: circuit.build()?, built_in: Some(circuit) });
        }
        self.options.refuse_all_but("", "a file")?;
        let (netlist, caveats) = read_file(&self.circuit, &self.file.reader())?;
        caveats.warnings.iter().for_each(warn);
        Ok(Loaded { netlist, built_in: None })
    }

    /// The circuit in its role, with these waivers.
    pub fn load_with_role(&self, role: &RoleArgs, waivers: &[String]) -> Result<Subject> {
        let mut subject = match self.built_in()? {
            Some(circuit) if !role.is_given() => Subject::built_in(circuit)?,
            Some(circuit) => role.bind(&circuit.build()?, &self.options)?,
            None => {
                let reader = role.binding(&self.options).into_iter().fold(
                    self.file.reader(),
                    |reader, it| {
                        reader.unread_outputs(move |ports: &[PortShape]| it.spare_outputs(ports))
                    },
                );
                let (netlist, mut caveats) = read_file(&self.circuit, &reader)?;
                // A warning may well explain why the ports do not fit.
                let mut subject = role
                    .bind(&netlist, &self.options)
                    .inspect_err(|_| caveats.warnings.iter().for_each(warn))?;
                caveats.add(subject.caveats);
                subject.caveats = caveats;
                subject
            }
        };
        subject.waivers = waivers.to_vec();
        Ok(subject)
    }

    /// The circuit, what its crossings are held to, and what reading it warned of.
    pub fn load_with_rules(&self, waivers: &[String]) -> Result<(Netlist, Rules, Caveats)> {
        let stages = self.options.sync_stages.unwrap_or(DEFAULT_SYNC_STAGES);
        let (netlist, caveats) = match self.built_in()? {
            Some(circuit) => (circuit.build()?, Caveats::default()),
            None => {
                self.options.refuse_all_but("sync-stages", "a file with no --as")?;
                read_file(&self.circuit, &self.file.reader())?
            }
        };
        Ok((netlist, Rules { stages, waivers: waivers.to_vec(), ..Rules::default() }, caveats))
    }

    /// The circuit in the file, which takes no circuit option, and what reading it warned of.
    pub fn load_plain_file(&self) -> Result<(Netlist, Caveats)> {
        self.options.refuse_all_but("", "a file with no --as")?;
        read_file(&self.circuit, &self.file.reader())
    }

    /// The built-in that is named, unless `CIRCUIT` is a file.
    pub fn built_in(&self) -> Result<Option<Circuit>> {
        let Some(name) = built_in_name(&self.circuit) else { return Ok(None) };
        if let Some(flag) = self.file.words().first() {
            return Err(Error::invalid(format!("{flag} is for a file, not for {name}")));
        }
        self.options.circuit(name, self.options.width.unwrap_or(DEFAULT_WIDTH)).map(Some)
    }

    /// The words that name this circuit on a command line.
    pub fn words(&self) -> Vec<String> {
        let mut words = vec![self.circuit.to_string_lossy().into_owned()];
        for (flag, value) in self.options.given() {
            words.push(format!("--{flag}"));
            words.extend(value);
        }
        words.extend(self.file.words());
        words
    }
}

/// The options that the built-in `name` takes, with spaces between them.
pub(super) fn options_of(name: &str) -> String {
    format!(
        "width target {}",
        BUILT_INS.iter().find(|built_in| built_in.0 == name).map_or("", |it| it.1)
    )
}

pub(super) fn built_in_name(circuit: &Path) -> Option<&'static str> {
    BUILT_INS.iter().map(|(name, _)| *name).find(|name| circuit == Path::new(name))
}

/// The circuit in a file as a verdict takes it, and what reading it warned of.
pub(super) fn read_file(path: &Path, reader: &Reader) -> Result<(Netlist, Caveats)> {
    let mut imported = import_file(path, reader)?;
    let warnings = std::mem::take(&mut imported.warnings);
    Ok((imported.into_subject(), Caveats { warnings, ..Caveats::default() }))
}

pub(super) fn import_file(path: &Path, reader: &Reader) -> Result<Imported> {
    let name = path.to_string_lossy();
    if path.exists() || name.contains(['.', '/']) {
        return reader.read(path);
    }
    let names = BUILT_INS.map(|(name, _)| name).join(", ");
    Err(Error::invalid(format!("{} is no file and no built-in ({names})", quoted(&name))))
}

impl Options {
    /// The built-in `name` at `width`, with these options.
    pub fn circuit(&self, name: &str, width: usize) -> Result<Circuit> {
        self.refuse_all_but(&options_of(name), name)?;
        self.circuit_with_own_options(name, width)
    }

    /// The same, passing over the options that `name` does not take.
    pub fn circuit_with_own_options(&self, name: &str, width: usize) -> Result<Circuit> {
        let sync_stages = self.sync_stages.unwrap_or(DEFAULT_SYNC_STAGES);
        let target = self.target.unwrap_or_default();
        let kind = self.reset.unwrap_or_default();
        let resets = Resets { kind, is_low: self.reset_low, is_safe: self.safe_reset };
        Ok(match name {
            "bin2gray" => Encoder::new(width).into(),
            "gray2bin" => Decoder::new(width)
                .arch(self.arch(name)?)
                .target(target)
                .stages(self.stages.unwrap_or(0))
                .into(),
            "sync" => Synchroniser { width, sync_stages, target, resets }.into(),
            "fifo" => Circuit::Fifo(Fifo {
                width,
                depth: self.depth.unwrap_or(DEFAULT_DEPTH),
                sync_stages,
                target,
                resets,
                handshake: self.handshake,
                levels: self.levels,
                almost_full: self.almost_full,
                almost_empty: self.almost_empty,
            }),
            _ => Circuit::Counter(Counter {
                width,
                arch: self.arch(name)?,
                target,
                reset: kind,
                reset_low: self.reset_low,
                init: self.init.clone().unwrap_or_default(),
                modulus: self.modulus.clone(),
                up_down: self.up_down,
                load: self.load,
                binary_out: self.binary_out,
                last: self.last,
                naive: name == "naive-counter",
            }),
        })
    }

    pub fn without_stages_if(&self, drops: bool) -> Self {
        Self { stages: self.stages.filter(|_| !drops), ..self.clone() }
    }

    fn arch<Arch: ValueEnum + Default>(&self, circuit: &str) -> Result<Arch> {
        let Some(name) = &self.arch else { return Ok(Arch::default()) };
        Arch::from_str(name, true).map_err(|_| {
            let known = Arch::value_variants().iter().map(spelling).collect::<Vec<_>>().join(", ");
            Error::invalid(format!("{circuit} has no --arch {}: use one of {known}", quoted(name)))
        })
    }

    pub fn refuse_all_but(&self, allowed: &str, circuit: &str) -> Result<()> {
        match self.given().iter().find(|(flag, _)| !allowed.split(' ').any(|it| it == *flag)) {
            Some((flag, _)) => {
                Err(Error::invalid(format!("--{flag} is not an option of {circuit}")))
            }
            None => Ok(()),
        }
    }

    /// Each option that was given, and its value.
    pub fn given(&self) -> Vec<(&'static str, Option<String>)> {
        fn valued(value: &Option<impl ToString>) -> Option<Option<String>> {
            value.as_ref().map(|value| Some(value.to_string()))
        }
        let all = [
            ("width", valued(&self.width)),
            ("arch", valued(&self.arch)),
            ("stages", valued(&self.stages)),
            ("target", valued(&self.target.as_ref().map(spelling))),
            ("reset", valued(&self.reset.as_ref().map(spelling))),
            ("reset-low", self.reset_low.then_some(None)),
            ("safe-reset", self.safe_reset.then_some(None)),
            ("handshake", self.handshake.then_some(None)),
            ("init", valued(&self.init)),
            ("modulus", valued(&self.modulus)),
            ("up-down", self.up_down.then_some(None)),
            ("load", self.load.then_some(None)),
            ("binary-out", self.binary_out.then_some(None)),
            ("last", self.last.then_some(None)),
            ("depth", valued(&self.depth)),
            ("sync-stages", valued(&self.sync_stages)),
            ("levels", self.levels.then_some(None)),
            ("almost-full", valued(&self.almost_full)),
            ("almost-empty", valued(&self.almost_empty)),
        ];
        all.into_iter().filter_map(|(flag, value)| Some((flag, value?))).collect()
    }
}

/// A choice as it is typed.
pub(super) fn spelling(choice: &impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
