"""The software generator: whole tables, and streams into a pipe."""

import json
import statistics
import subprocess
from pathlib import Path

from .session import GRAYSMITH, ROOT, Command, Session, hardware, table

PIPED_BYTES = 1 << 30
BUFFER_SIZES = [1 << 14, 1 << 15, 1 << 16]


def timer() -> Path:
    """Builds benches/generator.rs."""
    command = "cargo bench --locked --no-run --bench generator --message-format json"
    built = subprocess.run(command.split(), cwd=ROOT, check=True, capture_output=True, text=True)
    messages = map(json.loads, built.stdout.splitlines())
    return next(
        Path(it["executable"]) for it in messages if it.get("target", {}).get("kind") == ["bench"]
    )


def piped_seconds(session: Session, command: Command) -> float:
    return session.run(["sh", "-c", '"$@" | cat >/dev/null', "sh", *command]).seconds


def run(session: Session) -> None:
    program = timer()
    fills = []
    for width in (16, 20, 26):
        rates = [float(line) for line in session.run([program, "fill", width]).output.split()]
        fills.append([width, *(f"{it / 1e9:.1f}" for it in rates), f"{rates[0] / rates[1]:.2f}x"])

    streams = []
    for layout, width, record in [
        ("raw", 32, 4),
        ("raw", 64, 8),
        ("bits", 32, 33),
        ("bits", 64, 65),
    ]:
        options = f"codes --width {width} --format {layout} --count {PIPED_BYTES // record}"
        codes: Command = [GRAYSMITH, *options.split()]
        writers: list[Command] = [codes]
        writers += [[program, "constant", PIPED_BYTES, size] for size in BUFFER_SIZES]
        turns = [[piped_seconds(session, it) for it in writers] for _ in range(5)]
        ours, *others = (statistics.median(times) for times in zip(*turns, strict=True))
        limit = min(others)
        peak = session.run(["sh", "-c", 'exec "$@" >/dev/null', "sh", *codes]).peak_mb
        rates = [PIPED_BYTES / seconds / 1e9 for seconds in (ours, limit)]
        streams.append(
            [layout, width, *(f"{it:.1f}" for it in rates), f"{limit / ours:.0%}", f"{peak:.0f} MB"]
        )

    tables = [
        table(["n", "Reflection", "`i ^ (i >> 1)`", "A constant", "Reflection / XOR"], fills),
        table(["Format", "Width", "`codes`, GB/s", "One buffer", "Share", "Peak memory"], streams),
    ]
    session.report("generator.md", "generator", "\n\n".join([*tables, hardware()]))
