"""The software generator: whole tables, and streams into a pipe."""

import fcntl
import json
import os
import statistics
import subprocess
import time
from pathlib import Path

from .session import GRAYSMITH, ROOT, Command, Session, hardware, table

PIPED_BYTES = 1 << 29
CAPACITIES = [None, 1 << 20]
# A format, a width, and the bytes of a word.
STREAMS = [("raw", 32, 4), ("raw", 64, 8), ("bits", 32, 33), ("bits", 64, 65)]
BUFFER_SIZES = [1 << 14, 1 << 15, 1 << 16]


def timer() -> Path:
    """Builds benches/generator.rs."""
    command = "cargo bench --locked --no-run --bench generator --message-format json"
    built = subprocess.run(command.split(), cwd=ROOT, check=True, capture_output=True, text=True)
    messages = map(json.loads, built.stdout.splitlines())
    return next(
        Path(it["executable"]) for it in messages if it.get("target", {}).get("kind") == ["bench"]
    )


def piped_rate(command: Command, capacity: int | None = None) -> float:
    """GB/s into a pipe that `cat` empties."""
    reader, writer = os.pipe()
    if capacity:
        fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, capacity)
    start = time.perf_counter()
    with subprocess.Popen(["cat"], stdin=reader, stdout=subprocess.DEVNULL):
        try:
            subprocess.run([str(word) for word in command], stdout=writer, check=True)
        finally:
            os.close(reader)
            os.close(writer)
    return PIPED_BYTES / (time.perf_counter() - start) / 1e9


def run(session: Session) -> None:
    program = timer()
    fills = []
    for width in (16, 20, 26):
        rates = [float(line) for line in session.run([program, "fill", width]).output.split()]
        fills.append([width, *(f"{it / 1e9:.1f}" for it in rates), f"{rates[0] / rates[1]:.2f}x"])

    writers: dict[object, tuple[Command, int | None]] = {
        (size, capacity): ([program, "constant", PIPED_BYTES, size], capacity)
        for size in BUFFER_SIZES
        for capacity in CAPACITIES
    }
    for layout, width, record in STREAMS:
        options = f"codes --width {width} --format {layout} --count {PIPED_BYTES // record}"
        writers[layout, width] = ([GRAYSMITH, *options.split()], None)
    turns = [{key: piped_rate(*writer) for key, writer in writers.items()} for _ in range(9)]
    rate = {key: statistics.median(turn[key] for turn in turns) for key in writers}
    limits = [max(rate[size, capacity] for size in BUFFER_SIZES) for capacity in CAPACITIES]
    streams = []
    for layout, width, _ in STREAMS:
        ours, command = rate[layout, width], writers[layout, width][0]
        peak = session.run(["sh", "-c", 'exec "$@" >/dev/null', "sh", *command]).peak_mb
        shares = (f"{ours / limit:.0%} of {limit:.1f}" for limit in limits)
        streams.append([layout, width, f"{ours:.1f}", *shares, f"{peak:.0f} MB"])

    tables = [
        table(["n", "Reflection", "`i ^ (i >> 1)`", "A constant", "Reflection / XOR"], fills),
        table(
            ["Format", "Width", "`codes`, GB/s", "Usual pipe", "Widened pipe", "Peak memory"],
            streams,
        ),
    ]
    session.report("generator.md", "generator", "\n\n".join([*tables, hardware()]))
