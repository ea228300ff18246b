"""A FuseSoC generator: turns a core's parameters into runs of `graysmith emit`.

FuseSoC runs it in an empty folder, and names a YAML file that holds the parameters. It leaves the
block's files there, with a core file that lists them.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

# For each `lang`, the ending of its files and their type in FuseSoC.
LANGUAGES = {
    "verilog": ("v", "verilogSource"),
    "systemverilog": ("sv", "systemVerilogSource"),
    "sv": ("sv", "systemVerilogSource"),
    "vhdl": ("vhd", "vhdlSource"),
}
CONSTRAINT_TYPES = {"xdc": "xdc", "sdc": "SDC"}
DIALECT_OF_TARGET = {"xilinx": "xdc", "intel": "sdc", "asic": "sdc"}
# With no such target, the tool decides. Only a target with no `flow` has a flag for its tool.
FLAG_OF_DIALECT = {"xdc": "!tool_quartus", "sdc": "tool_quartus"}

# With one of these, graysmith would not write the block where FuseSoC looks for it.
REFUSED_OPTIONS = {"o", "output", "h", "help"}
# graysmith refuses these when it writes constraints.
HDL_OPTIONS = {"style", "vectors", "radix"}

# Edalize reads an XDC file as one for the whole design, and in the order of the cores. Other tools
# run Tcl files too.
VIVADO_SCOPE = """\
if {{[info commands read_xdc] ne ""}} {{
  set_property SCOPED_TO_REF {module} [get_files {module}.xdc]
  set_property PROCESSING_ORDER LATE [get_files {module}.xdc]
}}
"""


class GeneratorError(Exception):
    """Something that the user can mend."""


@dataclass
class Request:
    """What a core asks for."""

    circuit: str
    lang: str
    testbench: bool
    constraints: str
    options: dict[str, object]

    @staticmethod
    def parse(parameters: dict[object, object]) -> "Request":
        options: dict[str, object] = {}
        for key, value in parameters.items():
            if not isinstance(key, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", key):
                raise GeneratorError(f"{key!r} is no parameter: name an option without its dashes")
            name = key.replace("_", "-")
            if name in REFUSED_OPTIONS:
                raise GeneratorError(f"`{key}` cannot be set: FuseSoC decides where the files go")
            if name in options:
                raise GeneratorError(f"`{name}` is given twice, with `-` and with `_`")
            options[name] = value
        circuit = options.pop("circuit", None)
        if not isinstance(circuit, str):
            raise GeneratorError("`circuit` must name a block, such as fifo or counter, or a file")
        testbench = options.pop("testbench", False)
        if not isinstance(testbench, bool):
            raise GeneratorError(f"`testbench` must be true or false, not {testbench!r}")
        lang = take_choice(options, "lang", [*LANGUAGES])
        constraints = take_choice(options, "constraints", ["auto", *CONSTRAINT_TYPES, "none"])
        return Request(circuit, lang, testbench, constraints, options)

    def dialects(self) -> dict[str, str | None]:
        """The constraints to write, each with the flag that it depends on, if any."""
        chosen = self.constraints
        if chosen == "auto":
            chosen = DIALECT_OF_TARGET.get(str(self.options.get("target")), "auto")
        if chosen == "auto":
            return dict(FLAG_OF_DIALECT)
        return {} if chosen == "none" else {chosen: None}

    def options_for(self, lang: str) -> dict[str, object]:
        left_out = HDL_OPTIONS if lang in CONSTRAINT_TYPES else set()
        # For a file, a target only chooses the dialect of SDC.
        if "." in self.circuit and lang != "sdc":
            left_out = left_out | {"target"}
        return {name: value for name, value in self.options.items() if name not in left_out}


def take_choice(options: dict[str, object], name: str, choices: list[str]) -> str:
    """Removes `name` from `options`. The first choice is the default."""
    value = options.pop(name, choices[0])
    if not isinstance(value, str) or value not in choices:
        raise GeneratorError(f"`{name}` must be one of {', '.join(choices)}, not {value!r}")
    return value


class Graysmith:
    """The command, run in the folder that a core's paths start from."""

    def __init__(self, files_root: str) -> None:
        wanted = os.environ.get("GRAYSMITH")
        program = shutil.which(wanted or "graysmith")
        if program is None and wanted:
            raise GeneratorError(f"GRAYSMITH is {wanted!r}, which is no program: give a full path")
        if program is None:
            repository = Path(__file__).resolve().parent.parent
            raise GeneratorError(
                f"graysmith is not on the PATH: run `cargo install --locked --path {repository}`, "
                "or set GRAYSMITH to the program's full path"
            )
        self.program = os.path.abspath(program)
        self.files_root = files_root

    def emit(self, request: Request, lang: str, *extra: str) -> str:
        options = request.options_for(lang).items()
        words = [word for name, value in options for word in self.words(name, value)]
        return self.run(f"--lang={lang}", *words, *extra, "--", request.circuit)

    def words(self, name: str, value: object) -> list[str]:
        """An option and its value are one word, so that no value is taken for an option."""
        flag = f"-{name}" if len(name) == 1 else f"--{name}"
        if isinstance(value, bool):
            # graysmith never sees a switch that is off, so it cannot refuse a misspelt one.
            if not value and not re.search(rf"(?m)^ +(-\w, )?{flag}(  |$)", self.run("--help")):
                raise GeneratorError(f"`{name}` is not a switch, so it cannot be false")
            return [flag] if value else []
        if isinstance(value, dict) and value:
            return [f"{flag}={as_text(name, key)}={as_text(name, it)}" for key, it in value.items()]
        values = value if isinstance(value, list) and value else [value]
        return [f"{flag}={as_text(name, it)}" for it in values]

    def run(self, *words: str) -> str:
        ran = subprocess.run(
            [self.program, "emit", *words],
            cwd=self.files_root,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if ran.returncode != 0:
            # What follows the cause is about the command line, which the user did not write.
            cause = re.split(r"\n+(?:Usage:|For more information)", ran.stderr)[0]
            cause = cause.strip().removeprefix("error: ")
            raise GeneratorError(cause or f"graysmith ended with status {ran.returncode}")
        sys.stderr.write(ran.stderr)
        return ran.stdout


def as_text(name: str, value: object) -> str:
    # YAML has already rounded a float, and forgotten how a boolean was spelt.
    if isinstance(value, bool) or not isinstance(value, (str, int)) or "\0" in str(value):
        raise GeneratorError(f"`{name}` needs a whole number or text, not {value!r}")
    return str(value)


def write(name: str, text: str) -> str:
    """Writes a file atomically, and gives its name."""
    staged = Path(f".{name}.part")
    staged.write_text(text, encoding="utf-8")
    staged.replace(name)
    return name


def write_hdl(graysmith: Graysmith, request: Request) -> tuple[str, list[str]]:
    """Gives the module's name, and its files in the order to compile them."""
    ending = LANGUAGES[request.lang][0]
    if request.testbench:
        graysmith.emit(request, request.lang, "--testbench", f"--output={Path.cwd()}")
        files = sorted((path.name for path in Path().glob(f"*.{ending}")), key=len)
        return Path(files[0]).stem, files
    text = graysmith.emit(request, request.lang)
    module = re.findall(r"(?m)^(?:module|entity) (\w+)", text)[0]
    return module, [write(f"{module}.{ending}", text)]


def write_constraints(
    graysmith: Graysmith, request: Request, module: str, dialect: str
) -> list[dict[str, object]]:
    """Gives the files with their types. A block with one clock has none."""
    try:
        text = graysmith.emit(request, dialect)
    except GeneratorError as error:
        if "nothing to constrain" in str(error):
            return []
        raise GeneratorError(f"{error}\nFor the HDL alone, set `constraints: none`.") from error
    types = {write(f"{module}.{dialect}", text): CONSTRAINT_TYPES[dialect]}
    if dialect == "xdc":
        types[write(f"{module}_scope.tcl", VIVADO_SCOPE.format(module=module))] = "tclSource"
    return [{name: {"file_type": file_type}} for name, file_type in types.items()]


def generate(given: dict[str, Any]) -> None:
    request = Request.parse(given.get("parameters") or {})
    graysmith = Graysmith(given["files_root"])
    module, sources = write_hdl(graysmith, request)
    filesets: dict[str, object] = {
        "hdl": {"files": sources, "file_type": LANGUAGES[request.lang][1]}
    }
    used = ["hdl"]
    for dialect, flag in request.dialects().items():
        if files := write_constraints(graysmith, request, module, dialect):
            filesets[dialect] = {"files": files}
            used.append(f"{flag} ? ({dialect})" if flag else dialect)
    core = {"name": given["vlnv"], "filesets": filesets, "targets": {"default": {"filesets": used}}}
    write(f"{module}.core", f"CAPI=2:\n{json.dumps(core, indent=2)}\n")


def rerun_with_fusesocs_python() -> NoReturn:
    """FuseSoC takes `python3` from the PATH, but has PyYAML only in its own environment."""
    candidates = []
    parent = Path(f"/proc/{os.getppid()}/cmdline")
    if parent.exists():
        candidates.append(Path(os.fsdecode(parent.read_bytes().split(b"\0")[0])))
    if fusesoc := shutil.which("fusesoc"):
        candidates.append(Path(fusesoc).resolve().with_name("python"))
    for python in candidates:
        if python.name.lower().startswith("python") and shutil.which(python):
            probe = subprocess.run([python, "-c", "import yaml"], capture_output=True)
            if probe.returncode == 0:
                sys.exit(subprocess.run([python, *sys.argv]).returncode)
    raise GeneratorError(f"{sys.executable} has no PyYAML: activate FuseSoC's environment")


def read_input(path: str) -> dict[str, Any]:
    try:
        import yaml
    except ImportError:
        rerun_with_fusesocs_python()
    try:
        given = yaml.safe_load(Path(path).read_bytes())
    except yaml.YAMLError as error:
        raise GeneratorError(f"cannot read {path}: {error}") from error
    if not isinstance(given, dict) or not {"files_root", "vlnv"} <= given.keys():
        raise GeneratorError(f"{path} is not the input that FuseSoC gives a generator")
    return given


def main() -> None:
    try:
        if len(sys.argv) != 2:
            raise GeneratorError("FuseSoC runs this script: see `fusesoc gen show graysmith`")
        generate(read_input(sys.argv[1]))
    except (GeneratorError, OSError) as error:
        sys.exit(f"graysmith generator: error: {error}")


if __name__ == "__main__":
    main()
