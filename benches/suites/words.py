"""The simulator beside Verilator on word-level Verilog, and on memories of two depths."""

from dataclasses import dataclass, field

from . import sim_verilator
from .session import GRAYSMITH, ROOT, Command, Session, hardware, table
from .sim import HEADER, STREAMS, Circuit, Row, confirm, faster, rate, sim, versus

SHALLOW, DEEP = 16, 4096


@dataclass(frozen=True)
class Design:
    name: str
    file: str
    top: str
    parameters: dict[str, int] = field(default_factory=dict)
    target: float | None = None


DESIGNS = [
    Design("RAM, 256 x 16", "words.v", "ram", {"A": 8}, target=1),
    Design("RAM, 4096 x 16", "words.v", "ram", {"A": 12}),
    Design("32-bit counter, `two_stage_ahead`", "baselines.v", "two_stage_ahead", {"N": 32}, 1),
    Design("32-bit counter, `round_trip`", "baselines.v", "round_trip", {"N": 32}),
    Design("FIFO, 512 x 16", "baselines.v", "usual_fifo", {"A": 9, "W": 16}),
    Design("CRC-32", "words.v", "crc32"),
    Design("16-bit multiply and add", "words.v", "multiply_add"),
]


def same_source(session: Session, design: Design) -> Row:
    path = ROOT / "benches" / "hdl" / design.file
    settings = [f"{name}={value}" for name, value in design.parameters.items()]
    ours: Command = [path, "--top", design.top, *(f"--param={it}" for it in settings)]
    theirs: Command = [path, "--top-module", design.top, *(f"-G{it}" for it in settings)]
    # As Verilator's build is left out of its rate, so is Yosys out of ours.
    session.run([GRAYSMITH, "emit", *ours, "--lang", "json", "-o", "design.json"])
    circuit = Circuit(design.name, ["design.json"])
    models = [
        sim_verilator.build(session, it, circuit.arguments, source=theirs)
        for it in sim_verilator.installed(session)
    ]
    confirm(session, circuit, models)
    rates = rate(session, lambda k: sim(circuit, k)), faster(session, models, "lean")
    return versus("One stream", circuit, *rates, design.target)


def depths(session: Session, work: str, streams: int) -> Row:
    deep, shallow = (
        Circuit(f"Built-in FIFO, depth {it}", ["fifo", "--depth", it]) for it in (DEEP, SHALLOW)
    )
    ours = rate(session, lambda k: sim(deep, k, "--streams", streams), streams)
    by = f"at depth {SHALLOW}"
    peer = rate(session, lambda k: sim(shallow, k, "--streams", streams), streams, by)
    return versus(work, deep, ours, peer, 0.5)


def run(session: Session) -> None:
    rows = [same_source(session, design) for design in DESIGNS]
    rows += [depths(session, "One stream", 1)]
    rows += [depths(session, f"{STREAMS} streams, summed", STREAMS)]
    session.report("performance.md", "words", f"{table(HEADER, rows)}\n\n{hardware()}")
