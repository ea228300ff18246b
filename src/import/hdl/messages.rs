//! What to make of the messages of Yosys and GHDL. A warning that is not listed here is passed on.

/// Warnings of things that leave the behaviour as the source has it.
const HARMLESS: [&str; 15] = [
    // Yosys
    "Replacing memory",
    "Deep recursion in AST",
    "outside initial block is unsupported",
    "Ignoring call to system task",
    "converting real value",
    "is assigned in a continuous assignment",
    "Path delay expressions",
    "does not allow \"restrict\" without",
    // GHDL
    "unhandled attribute",
    "is not kept in the netlist",
    "keep attribute must be",
    "comparing non-numeric vector",
    " hides ",
    "universal integer bound must be",
    "must be a protected type",
];

/// Warnings of things that we find ourselves, where they matter, and with their place.
const FOUND_BY_US: [&str; 6] = [
    "Async reset value",
    "Complex async reset",
    "has no driver",
    "found logic loop",
    "Driver-driver conflict",
    "Such legacy hot comments",
];

/// What to add to a tool's message that holds these words.
const ADVICE: [(&str, &str); 9] = [
    ("raised ", " (GHDL has crashed on this design)"),
    ("has no default value", " For the top module, give it with --param."),
    ("Multiple edge sensitive", " A block with several edges must begin by testing all but one."),
    ("task name `$error", " The design stops itself there, perhaps for its parameters."),
    ("System task", " If the file holds a testbench, name the design with --top."),
    ("object for defparam", " The module has no such parameter."),
    ("is not part of the design", " Add its file with --with."),
    ("not found in library", "; add its file with --with, or check --top"),
    ("top unit", "; choose one with --top"),
];

// Our own warnings, for either language.
pub(super) const UNREAD: &str = "this assertion is not read, and is not part of the claim";
pub(super) const DELAYED: &str = "delays are ignored, so a simulator may differ";
pub(super) const SIMULATED: &str =
    "a simulator and a synthesis tool see different code here, and it is read as for synthesis";
pub(super) const LATCH_HINT: &str =
    " (a latch is one: is a signal left unassigned in some branch?)";

pub(super) fn is_warning(line: &str) -> bool {
    ["Warning:", ":warning:", " warning): "].iter().any(|mark| line.contains(mark))
}

pub(super) fn is_noise(warning: &str) -> bool {
    HARMLESS.iter().chain(&FOUND_BY_US).any(|words| warning.contains(words))
}

pub(super) fn advice(message: &str) -> &'static str {
    ADVICE.iter().find(|(sign, _)| message.contains(sign)).map_or("", |(_, advice)| advice)
}
