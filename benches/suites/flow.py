"""The open FPGA flow: Yosys, then nextpnr-ice40 with five seeds."""

import json
import os
import re
import statistics
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from .session import GRAYSMITH, ROOT, Session

HDL = ROOT / "benches" / "hdl"
SEEDS = range(1, 6)

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Design:
    """The module `block` from `source`, inside the module `top` of wrappers.v."""

    name: str
    source: Path
    block: str
    top: str
    parameters: dict[str, int]


@dataclass(frozen=True)
class Usage:
    luts: int
    flip_flops: int
    block_rams: int


@dataclass(frozen=True)
class Placed:
    usage: Usage
    cells: int
    mhz: float


def typed(file: str, module: str, top: str, **parameters: int) -> Design:
    """A parameterised module from benches/hdl."""
    values = ",".join(map(str, parameters.values()))
    return Design(f"{module}_{values}", HDL / file, f"{module}#({values})", top, parameters)


def generated(session: Session, circuit: str, top: str, **parameters: int) -> Design:
    """What `graysmith emit CIRCUIT` writes."""
    name = re.sub(r"\W+", "_", circuit)
    source = session.folder / f"{name}.v"
    options = ["--lang", "verilog", "--name", "generated", "-o", str(source)]
    session.run([GRAYSMITH, "emit", *circuit.split(), *options])
    return Design(name, source, "generated", top, parameters)


def synthesise(session: Session, design: Design, family: str) -> Usage:
    """`family` is what follows `synth_`, flags and all. Leaves the netlist in NAME.json."""
    netlist = f"{design.name}.json"
    parameters = " ".join(f"-chparam {key} {value}" for key, value in design.parameters.items())
    script = (
        f'read_verilog -defer -DBLOCK={design.block} "{design.source}" "{HDL / "wrappers.v"}"; '
        f"hierarchy -top {design.top} {parameters}; rename -top top; "
        f"synth_{family} -top top; write_json {netlist}"
    )
    session.run(["yosys", "-q", "-p", script])
    cells = json.loads((session.folder / netlist).read_text())["modules"]["top"]["cells"].values()

    def count(pattern: str) -> int:
        return sum(bool(re.match(pattern, cell["type"])) for cell in cells)

    # An ECP5 carry cell takes two LUTs.
    luts = count("(SB_)?LUT|INV") + 2 * count("CCU2")
    return Usage(luts, count("SB_DFF|FD|TRELLIS_FF"), count("SB_RAM"))


def place(session: Session, design: Design) -> Placed:
    """On an iCE40 HX8K. The speed is the median over the seeds, each of its slowest clock."""
    usage = synthesise(session, design, "ice40")
    speeds = []
    for seed in SEEDS:
        report = session.folder / f"{design.name}.report.json"
        options = f"--hx8k --package ct256 --freq 500 --timing-allow-fail -q --seed {seed}".split()
        netlist = f"{design.name}.json"
        session.run(["nextpnr-ice40", *options, "--json", netlist, "--report", report])
        result = json.loads(report.read_text())
        speeds.append(min(clock["achieved"] for clock in result["fmax"].values()))
    return Placed(usage, result["utilization"]["ICESTORM_LC"]["used"], statistics.median(speeds))


def in_parallel(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """These figures do not depend on time, so every core may work."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(work, items))


def versions(session: Session) -> str:
    yosys = session.run(["yosys", "-V"]).output.split(" (")[0]
    nextpnr = re.search(r"Version ([\d.]+)", session.run(["nextpnr-ice40", "-V"]).output)
    return f"{yosys} and nextpnr-ice40 {nextpnr[1] if nextpnr else ''}"
