"""`sim --timed` beside Icarus, on the same gates with the same delays, skews and inputs."""

import csv
import io
import json
from pathlib import Path
from typing import Any

from .session import GRAYSMITH, Command, Ran, Session, hardware, table

TARGET = 3
BUILT_IN: list[tuple[str, Command, int]] = [
    ("32-bit parity counter", ["counter", "--width", 32, "--arch", "parity"], 200_000),
]
FILES = [("c6288", 600), ("s38417", 1_000)]

Json = dict[str, Any]


def cell_line(net: Json, report: Json, inputs: list[int]) -> str:
    """One cell in Verilog, with gate primitives wherever the language has one."""
    wire, kind = f"n{net['id']}", net["cell"]
    pins = [f"n{pin}" for pin in net.get("inputs", [])]
    if kind in report["delays"] and kind != "mux":
        return f"{kind} #{report['delays'][kind]} ({wire}, {', '.join(pins)});"
    delay = report["launches"][net.get("name", wire)]
    if kind == "input":
        source = f"applied[{inputs.index(net['id'])}]" if net["id"] in inputs else "clock"
        return f"assign #{delay} {wire} = {source};"
    cell = net["pins"]
    store = f"{wire} <= #{delay} n{cell['data']};"
    if enable := cell.get("enable"):
        store = f"if (n{enable['net']} == {enable['level']:d}) {store}"
    for reset in reversed(cell.get("resets", [])):
        forced = f"{wire} <= #{delay} {reset['value']:d};"
        store = f"if (n{reset['net']} == {reset['level']:d}) {forced} else {store}"
    return f"always @(posedge clock) {store}"


def verilog(netlist: Json, report: Json, header: list[str], cycles: int) -> str:
    """The circuit, and a loop that applies `inputs.txt` and compares with `outputs.txt`."""

    def nets(direction: str) -> list[int]:
        ports = [it for it in netlist["ports"] if it["direction"] == direction]
        return [net for it in ports if it["name"] in header for net in reversed(it["nets"])]

    inputs, outputs, half = nets("input"), nets("output"), report["period"] // 2
    declarations = [
        f"reg n{net['id']} = 0;" if net["cell"] == "flip-flop" else f"wire n{net['id']};"
        for net in netlist["nets"]
    ]
    cells = [cell_line(net, report, inputs) for net in netlist["nets"]]
    newline = "\n"
    return f"""module bench;
reg clock = 0;
reg [0:{len(inputs) - 1}] applied, inputs [1:{cycles}];
reg [0:{len(outputs) - 1}] outputs [1:{cycles}];
integer cycle, wrong = 0;
{newline.join(declarations + cells)}
initial begin
  $readmemb("inputs.txt", inputs);
  $readmemb("outputs.txt", outputs);
  for (cycle = 1; cycle <= {cycles}; cycle = cycle + 1) begin
    applied = inputs[cycle];
    #{half} if ({{{", ".join(f"n{net}" for net in outputs)}}} !== outputs[cycle]) wrong = wrong + 1;
    clock = 1;
    #{half} clock = 0;
  end
  $display("%0d wrong", wrong);
end
endmodule
"""


def compare(session: Session, circuit: Command, cycles: int) -> tuple[Ran, Ran]:
    """Icarus must give our outputs in every cycle. Its compile step is left out of its time."""
    simulate: Command = [GRAYSMITH, "sim", *circuit, "--random", cycles]
    folder: Path = session.folder
    session.run([GRAYSMITH, "emit", *circuit, "--lang", "json", "-o", "netlist.json"])
    trace = session.run([*simulate, "--format", "csv"]).output
    settled = session.run([*simulate, "--summary"]).output
    timed: Command = [*simulate, "--timed", "--summary"]
    if not session.run([*timed, "--report", "report.json"]).output.startswith(settled):
        raise RuntimeError("the timed simulator's digest is not the cycle simulator's")

    netlist = json.loads((folder / "netlist.json").read_text())
    header, *rows = csv.reader(io.StringIO(trace))
    split = len(header) - sum(port["direction"] == "output" for port in netlist["ports"])
    for name, columns in ("inputs.txt", slice(1, split)), ("outputs.txt", slice(split, None)):
        (folder / name).write_text("".join("".join(row[columns]) + "\n" for row in rows))
    report = json.loads((folder / "report.json").read_text())
    (folder / "bench.v").write_text(verilog(netlist, report, header, cycles))
    session.run(["iverilog", "-o", "bench", "bench.v"])
    icarus = session.median(["vvp", "bench"])
    if icarus.output != "0 wrong\n":
        raise RuntimeError(f"Icarus disagrees: {icarus.output}")
    return session.median(timed), icarus


def run(session: Session) -> None:
    circuits = list(BUILT_IN)
    if session.netlists:
        circuits += [(it, [session.netlists / "bench" / f"{it}.bench"], n) for it, n in FILES]
    rows = []
    for name, circuit, cycles in circuits:
        ours, icarus = compare(session, circuit, cycles)
        ratio = icarus.seconds / ours.seconds
        both = [f"{it.seconds:.2f} s, {it.peak_mb:.0f} MB" for it in (ours, icarus)]
        rows.append(
            [name, f"{cycles:,}", *both, f"{ratio:.1f}x", "yes" if ratio >= TARGET else "no"]
        )
    version = session.run(["iverilog", "-V"]).output.split()[3]
    header = ["Circuit", "Cycles", "graysmith", f"Icarus {version}", "Ratio", f"{TARGET}x met"]
    session.report("timing.md", "timed", f"{table(header, rows)}\n\n{hardware()}")
