//! What slang says of a design, and the edits that answer some of its refusals.

use serde::Deserialize;

use crate::error::Result;
use crate::import::fault::Fault;
use crate::import::hdl::tokens::{self, Language, find_outer};
use crate::import::hdl::workspace::Workspace;

/// Words of the warnings that cannot bear on behaviour, or that we give ourselves.
const NOISE: [&str; 12] = [
    "non-edge sensitivity on a signal",
    "asynchronous load value missing",
    "unconnected-",
    "empty-",
    "redef-macro",
    "implicit-conv",
    "int-bool-conv",
    "unused",
    "format-",
    "static-init",
    "explicit-static",
    "missing-top",
];

/// Words of the errors by which the front end gives up on a design that may be right.
const GIVING_UP: [&str; 8] = [
    "unsupported",
    "not supported",
    "unsynthesizable",
    "will not be synthesized",
    "asynchronous load",
    "polarity of condition",
    "from the event list",
    "unimplemented",
];

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Diagnostic {
    severity: String,
    pub message: String,
    /// `FILE:LINE:COLUMN`.
    location: String,
    option_name: String,
    notes: Vec<Diagnostic>,
}

impl Diagnostic {
    /// An error that Yosys itself has given.
    pub fn of_yosys(message: &str) -> Self {
        let message = match message.contains("Assert `") {
            true => "it has crashed on something unsupported in this design",
            false => message.trim_start_matches("Yosys: "),
        };
        Self { severity: "error".into(), message: message.into(), ..Self::default() }
    }

    pub fn location(&self) -> &str {
        &self.location
    }

    pub fn is_error(&self) -> bool {
        // The leniency that older code needs would also let a misspelt parameter through.
        let is_stray =
            self.message.starts_with("parameter '") && self.message.contains("not exist");
        is_stray || matches!(&*self.severity, "error" | "fatal")
    }

    pub fn is_worth_telling(&self) -> bool {
        let is_noise = |it: &&str| self.message.contains(it) || self.option_name.starts_with(it);
        self.severity == "warning" && !NOISE.iter().any(is_noise)
    }

    pub fn gives_up(&self) -> bool {
        GIVING_UP.iter().any(|words| self.message.contains(words))
    }

    pub fn is_on_assertion(&self) -> bool {
        self.gives_up()
            && ["SVA", "assertion", "repetitions"].iter().any(|it| self.message.contains(it))
    }

    /// The task, such as `$error`, that only a simulator could carry out.
    fn task(&self) -> Option<&str> {
        let name = self.message.strip_prefix("unsupported system task '")?.strip_suffix('\'')?;
        ["$error", "$fatal", "$finish", "$stop"].contains(&name).then_some(name)
    }

    /// A task in an `initial` block is only reported if it is reached.
    pub fn is_failed_check(&self) -> bool {
        self.task().is_some() && self.notes.iter().any(|it| it.message.contains("ignore-initial"))
    }

    pub fn fault(&self, workspace: &Workspace) -> Fault {
        let message = match self.message.as_str() {
            _ if self.is_failed_check() => "the design stops itself here, with these parameters",
            text if text.starts_with("polarity of condition") => {
                "an asynchronous reset is tested at the wrong level, or not first"
            }
            text => text,
        };
        let message = workspace.relay("slang", message).message;
        match self.location.rsplit_once(':') {
            Some(("<command-line>:1", _)) => workspace.fault("", format!("{message}, in --param")),
            Some((line, _)) => workspace.fault(line, message),
            None => workspace.fault("", message),
        }
    }

    /// The place in a copy: its name, and the line and the column on a screen, both from 0.
    fn position(&self) -> Option<(&str, usize, usize)> {
        let (rest, column) = self.location.rsplit_once(':')?;
        let (file, line) = rest.rsplit_once(':')?;
        let index = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
        Some((file.rsplit(['/', '\\']).next()?, index(line)?, index(column)?))
    }

    /// Edits a copy to the same circuit, in as many characters, and tells whether it could.
    pub fn answer(&self, workspace: &Workspace) -> Result<bool> {
        let is_ours = |_: &_| workspace.line(&self.location).is_some();
        let Some((file, line, column)) = self.position().filter(is_ours) else { return Ok(false) };
        let mut text = workspace.read(file)?;
        let Some((at, replacement)) =
            offset(&text, line, column).and_then(|at| self.edit(&text, at))
        else {
            return Ok(false);
        };
        text.replace_range(at..at + replacement.len(), &replacement);
        workspace.write(file, &text).map(|_| true)
    }

    fn edit(&self, text: &str, at: usize) -> Option<(usize, String)> {
        if self.message.starts_with("non-blocking assignments unsupported in design init") {
            let statement = text[at..].split(';').next()?;
            let code = tokens::code(statement, Language::Verilog);
            let sign = code[find_outer(&code, 0, "<=")?];
            return Some((sign.as_ptr().addr() - text.as_ptr().addr(), " =".to_owned()));
        }
        let task =
            self.task().filter(|it| !self.is_failed_check() && text[at..].starts_with(it))?;
        Some((at, format!("{:1$}", "$info", task.len())))
    }
}

fn offset(text: &str, line: usize, column: usize) -> Option<usize> {
    const TAB: usize = 8;
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let mut reached = 0;
    for (at, c) in text[start..].char_indices().take_while(|&(_, c)| c != '\n') {
        if reached == column {
            return Some(start + at);
        }
        reached += if c == '\t' { TAB - reached % TAB } else { 1 };
    }
    None
}
