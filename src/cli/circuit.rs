//! The `CIRCUIT` argument: a built-in name with its options, or a file.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use num_bigint::BigUint;

use super::design::{SEQUENCE, is_sequence};
use super::file::FileArgs;
use super::output::warn;
use super::role::RoleArgs;
use crate::cdc::Rules;
use crate::circuits::{
    Circuit, Counter, CounterArch, DEFAULT_SYNC_STAGES, Decoder, Encoder, Fifo, Form, ResetKind,
    Resets, Synchroniser, Target,
};
use crate::error::{Error, Result};
use crate::import::{Imported, PortShape, Reader};
use crate::literal::{Literal, Radix};
use crate::netlist::{FlipFlopKind, Netlist};
use crate::spec::{Caveats, Subject};
use crate::text::quoted;

pub(super) const DEFAULT_WIDTH: usize = 8;
const DEFAULT_DEPTH: usize = 16;

/// Each built-in, and the options that it takes besides `--width` and `--target`.
const BUILT_INS: [(&str, &str); 7] = [
    ("bin2gray", ""),
    ("gray2bin", "arch stages"),
    ("counter", "arch reset reset-low init modulus up-down load binary-out last"),
    ("naive-counter", "reset reset-low init modulus up-down load binary-out last"),
    (SEQUENCE, "states flip-flop self-starting reset reset-low"),
    ("sync", "reset reset-low safe-reset sync-stages"),
    (
        "fifo",
        "reset reset-low safe-reset handshake depth sync-stages levels almost-full almost-empty",
    ),
];

#[derive(clap::Args)]
pub(super) struct CircuitArgs {
    /// bin2gray, gray2bin, counter, naive-counter, sequence, sync, fifo, a file, or equations such as "F = A'B + C"
    #[arg(value_name = "CIRCUIT")]
    pub circuit: PathBuf,

    /// Show and build a small combinational circuit, or the logic of a sequence, in this form
    #[arg(long, help_heading = "Circuit options")]
    pub form: Option<Form>,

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

    /// The reset of a counter or a sequence, or those of sync and fifo, which cannot have none [default: sync]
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

    /// The cycle of a sequence, such as 0,1,3,2 or 00,01,11,10. The reset gives the first
    #[arg(long, value_name = "LIST")]
    pub states: Option<String>,

    /// The flip-flops of a sequence [default: d]
    #[arg(long, value_name = "KIND", ignore_case = true)]
    pub flip_flop: Option<FlipFlopKind>,

    /// Make every unused state of a sequence lead into its cycle
    #[arg(long)]
    pub self_starting: bool,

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
    /// The length of its cycle, if it is a sequence.
    pub period: Option<usize>,
    /// Whether it was given as a function, whose first variable is the most significant.
    pub is_function: bool,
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
            let netlist = self.in_form(circuit.build()?)?;
            return Ok(Loaded {
                netlist,
                built_in: Some(circuit),
                period: None,
                is_function: false,
            });
        }
        self.refuse_options_but("", "a file")?;
        let period = self.sequence()?.map(|sequence| sequence.states.len());
        let Imported { netlist, warnings, is_function, .. } = self.import(&self.file.reader())?;
        warnings.iter().for_each(warn);
        Ok(Loaded { netlist, built_in: None, period, is_function })
    }

    /// The circuit in its role, with these waivers.
    pub fn load_with_role(&self, role: &RoleArgs, waivers: &[String]) -> Result<Subject> {
        let mut subject = match self.built_in()? {
            Some(circuit) if role.is_given() => {
                role.bind(&self.in_form(circuit.build()?)?, &self.options)?
            }
            Some(circuit) if self.form.is_none() => Subject::built_in(circuit)?,
            Some(circuit) => Subject::new(self.in_form(circuit.build()?)?, circuit)?,
            None => {
                let reader = role.binding(&self.options).into_iter().fold(
                    self.file.reader(),
                    |reader, it| {
                        reader.unread_outputs(move |ports: &[PortShape]| it.spare_outputs(ports))
                    },
                );
                let (netlist, mut caveats) = as_subject(self.import(&reader)?);
                let options = match is_sequence(&self.circuit) {
                    true => &self.options.without_sequence(),
                    false => &self.options,
                };
                // A warning may well explain why the ports do not fit.
                let mut subject = role
                    .bind(&netlist, options)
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
            Some(circuit) => (self.in_form(circuit.build()?)?, Caveats::default()),
            None => {
                self.refuse_options_but("sync-stages", "a file with no --as")?;
                as_subject(self.import(&self.file.reader())?)
            }
        };
        Ok((netlist, Rules { stages, waivers: waivers.to_vec(), ..Rules::default() }, caveats))
    }

    /// The circuit in the file, which takes no circuit option, and what reading it warned of.
    pub fn load_plain_file(&self) -> Result<(Netlist, Caveats)> {
        self.options.refuse_all_but("", "a file with no --as")?;
        Ok(as_subject(self.import(&self.file.reader())?))
    }

    /// For what is no [`Circuit`]. A sequence takes its own options, whatever is `allowed` a file.
    fn refuse_options_but(&self, allowed: &str, file: &str) -> Result<()> {
        match self.sequence()? {
            Some(_) => Ok(()),
            None => self.options.refuse_all_but(allowed, file),
        }
    }

    pub fn refuse_file_options(&self, name: &str) -> Result<()> {
        match self.file.words().first() {
            Some(flag) => Err(Error::invalid(format!("{flag} is for a file, not for {name}"))),
            None => Ok(()),
        }
    }

    /// The built-in that is named, unless `CIRCUIT` is a file or a sequence.
    pub fn built_in(&self) -> Result<Option<Circuit>> {
        let Some(name) = built_in_name(&self.circuit).filter(|&it| it != SEQUENCE) else {
            return Ok(None);
        };
        self.refuse_file_options(name)?;
        self.options.circuit(name, self.options.width.unwrap_or(DEFAULT_WIDTH)).map(Some)
    }

    /// The words that name this circuit on a command line.
    pub fn words(&self) -> Vec<String> {
        let mut words = vec![self.circuit.to_string_lossy().into_owned()];
        for (flag, value) in self.options.given() {
            words.push(format!("--{flag}"));
            words.extend(value);
        }
        words.extend(self.form.iter().flat_map(|form| ["--form".to_owned(), spelling(form)]));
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

/// The circuit as a verdict takes it, and what reading it warned of.
pub(super) fn as_subject(mut imported: Imported) -> (Netlist, Caveats) {
    let warnings = std::mem::take(&mut imported.warnings);
    (imported.into_subject(), Caveats { warnings, ..Caveats::default() })
}

/// The circuit in a file, or in the argument itself if that is equations.
pub(super) fn import_file(path: &Path, reader: &Reader) -> Result<Imported> {
    let name = path.to_string_lossy();
    if name.contains('=') && !path.exists() && !Reader::knows_ending(path) {
        return reader.equations(&name);
    }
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
            SEQUENCE => return Err(Error::invalid("a sequence has no role")),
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

    /// Unless an architecture or a chip is named, picks the counter that a textbook shows, and by
    /// default a width at which it has K-maps. Says whether it did.
    pub fn prefer_textbook_counter(&mut self) -> bool {
        const WIDTH: u64 = 3;
        let is_open = self.arch.is_none() && self.target.is_none();
        if is_open {
            let highest =
                self.modulus.iter().map(|it| it.max(&1_u8.into()) - 1_u8).chain(self.init.clone());
            self.width.get_or_insert(highest.map(|it| it.bits()).fold(WIDTH, u64::max) as usize);
            self.arch = Some(spelling(&CounterArch::Minimal));
        }
        is_open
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
            ("states", valued(&self.states)),
            ("flip-flop", valued(&self.flip_flop.as_ref().map(spelling))),
            ("self-starting", self.self_starting.then_some(None)),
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
