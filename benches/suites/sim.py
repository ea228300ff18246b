"""The simulator beside Verilator and ABC, on the same gates."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import sim_verilator
from .session import GRAYSMITH, Command, Ran, Session, hardware, table
from .sim_verilator import Model

STREAMS = 4096
FILE_TO_ANSWER_CYCLES = 100_000
# A timed run is at least this long, so that starting up is a small part of it.
SECONDS = 0.5
HEADER = ["Work", "Circuit", "graysmith", "Peer", "Ratio", "Target", "Peak MB, ours / peer's"]

Row = list[str]


@dataclass(frozen=True)
class Circuit:
    name: str
    arguments: Command


@dataclass(frozen=True)
class Rate:
    """Cycles a second, and who did them."""

    per_second: float
    peak_mb: float
    by: str = ""

    def __str__(self) -> str:
        number = f"{self.per_second:.2e}".replace("e+0", "e").replace("e+", "e")
        return f"{number}/s {self.by}".strip()


PARITY = Circuit("32-bit parity counter", ["counter", "--width", 32, "--arch", "parity"])
LOOKAHEAD = Circuit("32-bit default counter", ["counter", "--width", 32])


def sim(circuit: Circuit, cycles: int, *options: str | int, threads: int = 1) -> Command:
    arguments: Command = ["--random", cycles, "--summary", "--threads", threads, *options]
    return [GRAYSMITH, "sim", *circuit.arguments, *arguments]


def enough_cycles(session: Session, command: Callable[[int], Command], seconds: float) -> int:
    """Enough for `seconds`, on top of the time that it takes to start."""
    start, cycles = session.median(command(1)).seconds, 100
    while (taken := session.run(command(cycles)).seconds - start) < seconds / 4:
        cycles *= 6
    return int(cycles * seconds / taken) + 1


def rate(
    session: Session, command: Callable[[int], Command], streams: int = 1, by: str = ""
) -> Rate:
    cycles = enough_cycles(session, command, SECONDS)
    ran = session.median(command(cycles))
    return Rate(cycles * streams / ran.seconds, ran.peak_mb, by)


def faster(session: Session, models: list[Model], mode: str, *files: str) -> Rate:
    """The rate of the faster Verilator."""

    def of(model: Model) -> Rate:
        return rate(session, lambda k: [model.binary, mode, k, *files], by=model.name)

    return max(map(of, models), key=lambda it: it.per_second)


def verdict(ratio: float, target: float | None, *, at_most: bool = False) -> list[str]:
    shown = f"{ratio:.2f}x" if ratio < 10 else f"{ratio:.1f}x" if ratio < 100 else f"{ratio:.0f}x"
    if target is None:
        return [shown, "none" if ratio >= 1 else "none; **a loss**"]
    is_met = ratio <= target if at_most else ratio >= target
    return [shown, f"{'at most ' * at_most}{target:g}x: {'met' if is_met else '**missed**'}"]


def versus(work: str, circuit: Circuit, ours: Rate, peer: Rate, target: float | None) -> Row:
    result = verdict(ours.per_second / peer.per_second, target)
    return [work, circuit.name, str(ours), str(peer), *result, peaks(ours, peer)]


def peaks(ours: Rate | Ran, peer: Rate | Ran) -> str:
    return f"{ours.peak_mb:.0f} / {peer.peak_mb:.0f}"


def models_of(session: Session, circuit: Circuit, *, trace: bool = False) -> list[Model]:
    """A model from each Verilator, which has been shown to give graysmith's outputs."""
    verilators = sim_verilator.installed(session)
    models = [sim_verilator.build(session, it, circuit.arguments, trace=trace) for it in verilators]
    confirm(session, circuit, models)
    return models


def confirm(session: Session, circuit: Circuit, models: list[Model]) -> None:
    """Stops unless each model gives graysmith's digest."""
    digest = session.run(sim(circuit, FILE_TO_ANSWER_CYCLES)).output.split()[-1]
    for model in models:
        theirs = session.run([model.binary, "exact", FILE_TO_ANSWER_CYCLES]).output.split()[-1]
        if theirs != digest:
            raise RuntimeError(f"{circuit.name}: {model.name} gives {theirs}, not {digest}")


def has_engine(session: Session, engine: str) -> bool:
    return session.run(sim(PARITY, 1, "--engine", engine), check=False).status == 0


def file_to_answer(session: Session, circuit: Circuit, models: list[Model]) -> Row:
    def total(model: Model) -> tuple[float, Model]:
        ran = session.run([model.binary, "lean", FILE_TO_ANSWER_CYCLES])
        return model.built.seconds + ran.seconds, model

    seconds, model = min(map(total, models), key=lambda it: it[0])
    ours = session.median(sim(circuit, FILE_TO_ANSWER_CYCLES))
    times = [f"{ours.seconds:.3f} s", f"{seconds:.1f} s {model.name}"]
    result = verdict(seconds / ours.seconds, 20)
    return ["File to answer", circuit.name, *times, *result, peaks(ours, model.built)]


def one_stream(session: Session, circuit: Circuit, peer: Rate) -> Iterator[Row]:
    yield versus("One stream", circuit, rate(session, lambda k: sim(circuit, k)), peer, 1.5)
    for engine in filter(lambda it: has_engine(session, it), ["avx2", "portable"]):
        ours = forced(session, circuit, engine, 1)
        yield versus(f"One stream, `{engine}`", circuit, ours, peer, None)


def forced(session: Session, circuit: Circuit, engine: str, streams: int) -> Rate:
    options: list[str | int] = ["--engine", engine, "--streams", streams]
    return rate(session, lambda k: sim(circuit, k, *options), streams)


def many_streams(session: Session, circuit: Circuit, peers: dict[Rate, int]) -> Iterator[Row]:
    """`peers` has the target against each."""
    work = f"{STREAMS} streams, summed"
    for engine, share in [("avx512", 1), ("avx2", 0.5), ("portable", 0)]:
        if has_engine(session, engine):
            ours = forced(session, circuit, engine, STREAMS)
            for peer, target in peers.items():
                yield versus(f"{work}, `{engine}`", circuit, ours, peer, target * share or None)
    yield versus(f"{work}, two threads", circuit, *two_threads_and_one(session, circuit), 1.8)


def two_threads_and_one(session: Session, circuit: Circuit) -> tuple[Rate, Rate]:
    """Both do the same work. It is longer, because reading the circuit takes only one thread."""
    cycles = enough_cycles(session, lambda k: sim(circuit, k, "--streams", STREAMS), 4 * SECONDS)

    def on(threads: int, by: str) -> Rate:
        ran = session.median(sim(circuit, cycles, "--streams", STREAMS, threads=threads))
        return Rate(cycles * STREAMS / ran.seconds, ran.peak_mb, by)

    return on(2, ""), on(1, "on one thread")


def abc(session: Session, bench: Path) -> Rate:
    def command(frames: int) -> Command:
        script = f"read {bench}; init -z; strash; &get; &sim -F {frames} -W {STREAMS // 32}"
        return ["berkeley-abc", "-q", script]

    return rate(session, command, STREAMS, "ABC `&sim`")


def full_check(session: Session, circuit: Circuit, models: list[Model]) -> Row:
    ran = session.median([GRAYSMITH, "check", *circuit.arguments, "--full", "--threads", 2])
    ours, peer = Rate(2**32 / ran.seconds, ran.peak_mb), faster(session, models, "count")
    return versus("`check --full`, slices summed, two threads", circuit, ours, peer, 300)


def waveform(session: Session, circuit: Circuit) -> Row:
    peer = faster(session, models_of(session, circuit, trace=True), "vcd", "theirs.vcd")
    ours = rate(session, lambda k: sim(circuit, k, "--vcd", "ours.vcd"))
    for name in ["ours.vcd", "theirs.vcd"]:
        (session.folder / name).unlink()
    return versus("Writing a VCD", circuit, ours, peer, 1)


def tenfold(session: Session, work: str, circuit: Circuit, small: Command, large: Command) -> Row:
    before, after = session.median(small), session.median(large)
    times = [f"{after.seconds:.2f} s", f"{before.seconds:.2f} s at a tenth"]
    result = verdict(after.seconds / before.seconds, 12, at_most=True)
    return [work, circuit.name, *times, *result, peaks(after, before)]


def ten_copies(session: Session, bench: Path) -> Circuit:
    """Copies that share nothing, so that none can be optimised away."""
    text = re.sub(r"#.*", "", bench.read_text())
    net = re.compile(r"[\w.]+(?![\w.]*\s*\()")
    path = session.folder / "copies.bench"
    path.write_text("".join(net.sub(rf"c{copy}_\g<0>", text) for copy in range(10)))
    return Circuit("", [path])


def scaling(session: Session, circuit: Circuit, larger: Circuit) -> Iterator[Row]:
    for streams, work in [(1, "one stream"), (STREAMS, f"{STREAMS} streams")]:

        def command(cycles: int, of: Circuit = circuit, streams: int = streams) -> Command:
            return sim(of, cycles, "--streams", streams)

        cycles = enough_cycles(session, command, SECONDS / 2)
        small = command(cycles)
        yield tenfold(session, f"10x the gates, {work}", circuit, small, command(cycles, larger))
        yield tenfold(session, f"10x the cycles, {work}", circuit, small, command(10 * cycles))


def run(session: Session) -> None:
    folder = session.netlists / "bench" if session.netlists else None
    files = {name: folder / f"{name}.bench" for name in ["c6288", "s38417"]} if folder else {}
    rows: list[Row] = []
    for circuit in [PARITY, *(Circuit(name, [path]) for name, path in files.items())]:
        models = models_of(session, circuit)
        peer = faster(session, models, "lean")
        rows += [*one_stream(session, circuit, peer), file_to_answer(session, circuit, models)]
        if circuit == PARITY:
            rows += [full_check(session, circuit, models), waveform(session, circuit)]
            rows += [full_check(session, LOOKAHEAD, models_of(session, LOOKAHEAD))]
        elif circuit.name == "c6288":
            rows += [*many_streams(session, circuit, {peer: 200}), waveform(session, circuit)]
        else:
            bench = files[circuit.name]
            rows += many_streams(session, circuit, {peer: 200, abc(session, bench): 10})
            rows += scaling(session, circuit, ten_copies(session, bench))
    # Rows of the same work go together, in the order in which each first came.
    works = [row[0] for row in rows]
    rows.sort(key=lambda row: works.index(row[0]))
    session.report("performance.md", "sim", f"{table(HEADER, rows)}\n\n{hardware()}")
