"""Time and memory to load large netlists, beside ABC."""

import random
from collections.abc import Callable, Iterable, Iterator

from .session import GRAYSMITH, ROOT, Ran, Session, hardware, table

INPUTS = 64
OUTPUTS = 64
SMALL, LARGE = 100_000, 1_000_000
TARGET_SECONDS, TARGET_MB = 3, 500
COVERS = {"AND": "11 1", "OR": "00 0", "NAND": "11 0", "NOR": "00 1", "XOR": "01 1\n10 1"}

# A gate's net, its kind and its two operands. Nets are numbers, and the inputs come first.
Gate = tuple[int, str, int, int]


def scattered(count: int) -> Iterator[Gate]:
    """Operands from anywhere before, which is the worst case for the caches."""
    rng = random.Random(1)
    kinds = list(COVERS)
    for net in range(INPUTS, INPUTS + count):
        yield net, rng.choice(kinds), rng.randrange(net), rng.randrange(net)


def chain(count: int) -> Iterator[Gate]:
    """As deep as it is large, and written from its end, so each use precedes its definition."""
    for net in reversed(range(INPUTS, INPUTS + count)):
        yield net, "XOR", net - 1, net % INPUTS


def outputs(count: int) -> range:
    return range(INPUTS + count - OUTPUTS, INPUTS + count)


def bench(gates: Iterable[Gate], count: int) -> Iterator[str]:
    yield from (f"INPUT(n{net})\n" for net in range(INPUTS))
    yield from (f"OUTPUT(n{net})\n" for net in outputs(count))
    yield from (f"n{net} = {kind}(n{a}, n{b})\n" for net, kind, a, b in gates)


def blif(gates: Iterable[Gate], count: int) -> Iterator[str]:
    yield ".model large\n"
    yield from (f".inputs n{net}\n" for net in range(INPUTS))
    yield from (f".outputs n{net}\n" for net in outputs(count))
    yield from (f".names n{a} n{b} n{net}\n{COVERS[kind]}\n" for net, kind, a, b in gates)
    yield ".end\n"


YOSYS_CELL = """\
        "$g%d": {
          "hide_name": 1,
          "type": "$_%s_",
          "parameters": {
          },
          "attributes": {
          },
          "port_directions": {
            "A": "input",
            "B": "input",
            "Y": "output"
          },
          "connections": {
            "A": [ %d ],
            "B": [ %d ],
            "Y": [ %d ]
          }
        }"""
YOSYS_NET = """\
        "n%d": {
          "hide_name": 0,
          "bits": [ %d ],
          "attributes": {
          }
        }"""


def yosys_json(gates: Iterable[Gate], count: int) -> Iterator[str]:
    """In the layout of Yosys's write_json, with a name for every net."""
    yield '{"modules": {"large": {"ports": {'
    yield f'"i": {{"direction": "input", "bits": {list(range(INPUTS))}}},'
    yield f'"o": {{"direction": "output", "bits": {list(outputs(count))}}}}}, "cells": {{\n'
    for place, (net, kind, a, b) in enumerate(gates):
        yield (",\n" if place else "") + YOSYS_CELL % (net, kind, a, b, net)
    yield '}, "netnames": {\n'
    for net in range(INPUTS + count):
        yield (",\n" if net else "") + YOSYS_NET % (net, net)
    yield "}}}}\n"


Writer = Callable[[Iterable[Gate], int], Iterator[str]]


def write(session: Session, name: str, writer: Writer, gates: Iterable[Gate], count: int) -> None:
    with (session.folder / name).open("w") as file:
        file.writelines(writer(gates, count))


def load(session: Session, name: str, count: int) -> Ran:
    ran = session.median([GRAYSMITH, "stats", name], runs=3 if count == SMALL else 1)
    if ["gates", str(count)] not in [line.split() for line in ran.output.splitlines()]:
        raise RuntimeError(f"{name} does not have {count} gates:\n{ran.output}")
    return ran


def cost(ran: Ran) -> str:
    return f"{ran.seconds:.2f} s, {ran.peak_mb:.0f} MB"


def run(session: Session) -> None:
    files = {
        "`.bench`": "scattered.bench",
        "`.bench`, one chain": "chain.bench",
        "BLIF": "scattered.blif",
        "netlist JSON": "own.json",
        "Yosys JSON": "yosys.json",
    }
    results: dict[tuple[str, int], Ran] = {}
    for count in (SMALL, LARGE):
        gates = list(scattered(count))
        write(session, "scattered.bench", bench, gates, count)
        write(session, "chain.bench", bench, chain(count), count)
        write(session, "scattered.blif", blif, gates, count)
        write(session, "yosys.json", yosys_json, gates, count)
        session.run([GRAYSMITH, "emit", "scattered.bench", "--lang", "json", "-o", "own.json"])
        results |= {(name, count): load(session, name, count) for name in files.values()}

    rows = []
    for title, name in files.items():
        small, large = results[name, SMALL], results[name, LARGE]
        peer = ""
        if name.startswith("scattered"):
            abc = session.run(["berkeley-abc", "-c", f"read {name}"])
            peer = f"{cost(abc)} ({abc.seconds / large.seconds:.1f}x the time)"
        rows.append(
            [
                title,
                cost(small),
                cost(large),
                f"{(session.folder / name).stat().st_size / 1e6:.0f} MB",
                f"{large.seconds / small.seconds:.0f}x, {large.peak_mb / small.peak_mb:.0f}x",
                "yes" if large.seconds < TARGET_SECONDS and large.peak_mb < TARGET_MB else "no",
                peer,
            ]
        )
    header = [
        "Format",
        f"{SMALL:,} gates",
        f"{LARGE:,} gates",
        "File",
        "Growth in time, memory",
        f"Under {TARGET_SECONDS} s and {TARGET_MB} MB",
        "ABC `read`",
    ]
    emitted = session.run([GRAYSMITH, "emit", "scattered.bench", "--lang", "verilog", "-o", "a.v"])
    words = ROOT / "benches" / "hdl" / "words.v"
    ram = session.median([GRAYSMITH, "stats", words, "--top", "ram", "--param", "A=12"])
    note = (
        f"Loading the larger `.bench` and writing it as Verilog takes {cost(emitted)}. "
        f"Loading a Verilog RAM of 4096 x 16 bits, which a loop clears, takes {cost(ram)}."
    )
    session.report("import.md", "load", f"{table(header, rows)}\n\n{note} {hardware()}")
