//! Running GHDL's synthesis, and finding the cause when it fails.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::Path;

use super::generics::Setting;
use super::text::Text;
use super::{constants, defaults, latches, stand_ins};
use crate::error::Result;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::hdl::tokens::{find_outer, is_any};
use crate::import::hdl::tool::{Printed, Tool};
use crate::import::hdl::workspace::Workspace;

/// The vendors' arithmetic packages and their leniency, and any text in comments. GHDL takes a
/// comment that opens with "synthesis" for a pragma.
const FLAGS: [&str; 5] = ["-fsynopsys", "-fexplicit", "-frelaxed", "--mb-comments", "-Wno-pragma"];

/// Leaves selects and rotations as single gates.
const WHOLE_SELECTS: &str = "-de";

const STANDARDS: [&str; 2] = ["--std=08", "--std=93c"];

/// What VHDL-93 may use as names.
const RESERVED_IN_2008: &str = "context default force parameter release protected assume cover \
    property restrict sequence strong fairness vmode vprop vunit";

/// The major and the minor number.
pub(super) type Release = (u32, u32);

/// The latest that has been run.
const LATEST: Release = (6, 0);

/// One that cannot be told counts as the oldest, for which the most is mended and refused.
pub(super) fn release(workspace: &Workspace) -> Result<Release> {
    let banner = workspace.run(Tool::Ghdl, |ghdl| ghdl.arg("--version"))?.output;
    let mut numbers = banner.split([' ', '.', '-']).skip(1).map_while(|it| it.parse().ok());
    Ok((numbers.next().unwrap_or(0), numbers.next().unwrap_or(0)))
}

/// GHDL with the copies of the user's files.
pub(super) struct Ghdl<'a> {
    workspace: &'a Workspace<'a>,
    text: &'a Text<'a>,
    /// Each after the option that names its library.
    files: Vec<[OsString; 2]>,
    /// Whether an array may become a memory, and not only flip-flops.
    pub finds_memories: bool,
}

impl<'a> Ghdl<'a> {
    /// Each library gets a copy of the stand-ins, if any are called.
    pub fn new(workspace: &'a Workspace, text: &'a Text, has_stand_ins: bool) -> Result<Self> {
        let mut copies = Vec::new();
        for library in
            workspace.libraries().collect::<BTreeSet<_>>().into_iter().filter(|_| has_stand_ins)
        {
            let name = format!("stand_ins_{}.vhd", copies.len());
            copies.push((library, workspace.write(&name, stand_ins::PACKAGE)?));
        }
        copies.extend(workspace.libraries().zip(workspace.copies("vhd", |it| text.copy(it))?));
        let files =
            copies.into_iter().map(|(it, copy)| [format!("--work={it}").into(), copy.into()]);
        Ok(Self { workspace, text, files: files.collect(), finds_memories: true })
    }

    /// The listing of the netlist.
    pub fn synthesise(&self, top: Option<&str>) -> Result<Parsed<Printed>> {
        let [newer, older] = STANDARDS;
        let mut outcome = self.synthesise_as(newer, top)?;
        if outcome.is_err()
            && !self.analyses(newer)?
            && (self.text.has_pair(RESERVED_IN_2008, ": ,") || self.analyses(older)?)
        {
            outcome = self.synthesise_as(older, top)?;
        }
        Ok(outcome.map(|mut printed| {
            printed.warnings.iter_mut().for_each(drop_flag);
            printed.warnings.retain(|it| {
                !it.message.contains(constants::ALWAYS) && !defaults::is_harmless(it, self.text)
            });
            printed
        }))
    }

    fn synthesise_as(&self, standard: &str, top: Option<&str>) -> Result<Parsed<Printed>> {
        let library = format!("--work={}", self.workspace.main_library());
        let ending = [&*library, "-e"].into_iter().chain(top).map(OsString::from);
        let operands: Vec<OsString> = self.files.concat().into_iter().chain(ending).collect();
        let folder = std::path::absolute(self.workspace.folder())?;
        let memories: &[&str] = if self.finds_memories { &[] } else { &["-dm"] };
        let run = |formal: &[&str]| {
            let command =
                [&["--synth", standard, "--out=dump", WHOLE_SELECTS], memories, formal].concat();
            self.run(&command, &folder, &operands)
        };
        let failure = match run(if self.text.has_psl_comments() { &["-fpsl"] } else { &[] })? {
            Err(failure) => failure,
            printed => return Ok(printed),
        };
        Ok(run(&["--no-formal"])?.map(|mut printed| {
            let message = format!(
                "GHDL cannot synthesise the assertions, so they are not part of the claim ({})",
                failure.message
            );
            printed.warnings.push(Fault::new(failure.spot, message));
            printed
        }))
    }

    fn analyses(&self, standard: &str) -> Result<bool> {
        let libraries = tempfile::tempdir_in(std::path::absolute(self.workspace.folder())?)?;
        for file in &self.files {
            if self.run(&["-a", standard], libraries.path(), file)?.is_err() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn run(
        &self,
        command: &[&str],
        libraries: &Path,
        operands: &[OsString],
    ) -> Result<Parsed<Printed>> {
        let folders = ["--workdir=", "-P"]
            .map(|flag| [flag.as_ref(), libraries.as_os_str()].join("".as_ref()));
        // The design may read a file that lies beside it.
        let home = self.workspace.sources[0].path.parent().filter(|it| it.is_dir());
        self.workspace.attempt(Tool::Ghdl, |ghdl| {
            ghdl.current_dir(home.unwrap_or(Path::new(".")));
            ghdl.args(command).args(FLAGS).args(folders).args(operands)
        })
    }
}

/// GHDL's refusal, in the user's terms.
pub(super) fn explained(
    mut fault: Fault,
    text: &Text,
    release: Release,
    settings: &[Setting],
) -> Fault {
    fault.message = fault.message.replacen(": error: ", ": ", 1);
    drop_flag(&mut fault);
    let says = |words: &[&str]| words.iter().any(|it| fault.message.contains(it));
    let is_body = |it: &&[&str]| is_any(it[0], "protected") && is_any(it[1], "body");
    let body = text.code.iter().flat_map(|it| it.windows(2)).find(is_body);
    if let Some((_, net)) = fault.message.split_once("latch infered for net \"") {
        let name = net.split('"').next().unwrap_or_default();
        let name = name.rsplit('.').next().unwrap_or(name);
        // Later releases point at an assignment.
        let declares = |it: &&[&str]| {
            is_any(it[0], "signal variable ,")
                && it[1].eq_ignore_ascii_case(name)
                && is_any(it[2], ", :")
        };
        let names = text.code.iter().flat_map(|it| it.windows(3)).filter(declares);
        let declared: Vec<Spot> = names.map(|it| Spot::of(it[1])).collect();
        let spot = if let [only] = declared[..] { only } else { fault.spot };
        return Fault::new(spot, latches::message(name));
    } else if let Some(body) = body.filter(|_| says(&["protected type not", "elab-vhdl_context"])) {
        let message =
            "GHDL cannot synthesise a protected type: use a signal or a plain shared variable";
        return Fault::at(body[0], message);
    } else if says(&["std_logic_arith", "std_logic_unsigned", "std_logic_signed", "std_logic_misc"])
        && let Some(start) = fault.message.find("; add its file")
    {
        fault.message.replace_range(start.., ": this GHDL was built without the Synopsys packages");
    } else if let Some(case) =
        case_generate(text).filter(|_| release < (5, 0) && says(&["vhdl-errors"]))
    {
        return Fault::at(case, "`case ... generate` needs GHDL 5.0 or later");
    } else if release < LATEST && says(&["unhandled", "not supported", "raised "]) {
        fault.message +=
            &format!("; this is GHDL {}.{}, and a newer one may read it", release.0, release.1);
    }
    let is_on_line = |it: &&Setting| it.sites.iter().any(|&site| text.line_of(site) == fault.spot);
    let suspects: Vec<&Setting> = settings.iter().filter(is_on_line).collect();
    if let Some(first) = suspects.first() {
        let options: Vec<&str> = suspects.iter().map(|it| &*it.option).collect();
        fault.message += &format!(" (with {})", options.join(" and "));
        fault.spot = first.generic;
    }
    fault
}

fn case_generate<'a>(text: &Text<'a>) -> Option<&'a str> {
    text.code.iter().find_map(|code| {
        let generates = |&at: &usize| {
            find_outer(code, at, "is generate ;").is_some_and(|it| is_any(code[it], "generate"))
        };
        (0..code.len()).filter(|&at| is_any(code[at], "case")).find(generates).map(|at| code[at])
    })
}

/// Drops an ending such as ` [-Wbinding]`, which names an option that the user cannot give.
fn drop_flag(fault: &mut Fault) {
    if let Some(start) = fault.message.rfind(" [-W").filter(|_| fault.message.ends_with(']')) {
        fault.message.truncate(start);
    }
}
