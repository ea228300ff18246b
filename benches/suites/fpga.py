"""Each block beside the ones that people type, on every chip, and each architecture on iCE40."""

from collections.abc import Iterator
from dataclasses import dataclass

from .flow import (
    GOWIN_FULLY_TIMED,
    ICE40,
    PLACED,
    STANDARD_CELLS,
    SYNTHESISED,
    Chip,
    Design,
    Measured,
    generated,
    measure_all,
    typed,
    versions,
)
from .plots import Panel, plot
from .session import Session, table

TYPED_COUNTERS = ["two_stage_ahead", "two_stage", "round_trip"]
COUNTER_WIDTHS = [8, 16, 32, 64, 128]
WIDTHS = [32, 64]
MODULUS = 4_000_000_002


@dataclass(frozen=True)
class Goal:
    """The least clock and the most size, relative to the typed design."""

    clock: float = 1.0
    size: float = 1.0


COUNTER_GOALS = {
    "ice40": {32: Goal(2.1, 0.85), 64: Goal(3.4, 0.85)},
    "ecp5": {32: Goal(1.4, 0.9), 64: Goal(1.6, 0.9)},
    "gowin": {32: Goal(1.4, 0.9), 64: Goal(1.6, 0.9)},
    "asic": {32: Goal(1.7, 0.75), 64: Goal(1.7, 0.75)},
}
# With no placement there is no clock. The goal is one LUT between flip-flops, and these ratios.
MOST_LUTS, MOST_FLIP_FLOPS = 1.4, 0.7


@dataclass(frozen=True)
class Contest:
    """A block for a target, against its typed peers on a chip."""

    chip: Chip
    target: str
    circuit: str
    top: str
    parameters: dict[str, int]
    peers: list[str]
    goal: Goal = Goal()

    def designs(self, session: Session) -> list[Design]:
        """Ours comes first."""
        ours = generated(
            session, f"{self.circuit} --target {self.target}", self.top, **self.parameters
        )
        return [ours, *(typed(peer, self.top, **self.parameters) for peer in self.peers)]

    def row(self, ours: Measured, *peers: Measured) -> list[str]:
        peer = max(peers, key=lambda it: (it.mhz, -it.size))
        size = ours.size / peer.size
        if self.chip in SYNTHESISED:
            flip_flops = ours.flip_flops / peer.flip_flops
            figures = [f"{it.size} / {it.flip_flops} FF" for it in (peer, ours)]
            figures += [f"{ours.levels} LUT deep", f"{size:.2f}x, {flip_flops:.2f}x FF"]
            goal = f"1 LUT, {MOST_LUTS}x, {MOST_FLIP_FLOPS}x FF"
            is_fast, is_small = (
                ours.levels == 1,
                size <= MOST_LUTS and flip_flops <= MOST_FLIP_FLOPS,
            )
        else:
            clock = ours.mhz / peer.mhz
            figures = [str(peer), str(ours), f"{clock:.2f}x", f"{size:.2f}x"]
            goal = f"{self.goal.clock}x, {self.goal.size}x"
            is_fast, is_small = clock >= self.goal.clock, size <= self.goal.size
        missed = [what for what, is_met in [("clock", is_fast), ("size", is_small)] if not is_met]
        verdict = f"**{' and '.join(missed)}**" if missed else ""
        return [f"`{self.circuit}`", self.chip.name, f"`{self.target}`", *figures, goal, verdict]


def counter(chip: Chip, target: str, width: int, goal: Goal) -> Contest:
    return Contest(
        chip, target, f"counter -w {width}", "counter_top", {"N": width}, TYPED_COUNTERS, goal
    )


def contests() -> Iterator[Contest]:
    for chip in [*PLACED, STANDARD_CELLS]:
        for width in [16, *WIDTHS]:
            yield counter(chip, "generic", width, Goal())
        for width, goal in COUNTER_GOALS[chip.target].items():
            yield counter(chip, chip.target, width, goal)
    for chip in SYNTHESISED:
        for width in WIDTHS:
            yield counter(chip, chip.target, width, Goal())

    others = [
        ("counter -w 32 --binary-out", "binary_top", {"N": 32}, "two_stage_binary"),
        (
            f"counter -w 32 --modulus {MODULUS}",
            "counter_top",
            {"N": 32, "M": MODULUS},
            "two_stage_modulus",
        ),
        *((f"gray2bin -w {n} --arch fast", "decoder_top", {"N": n}, "reduction") for n in WIDTHS),
        ("fifo -w 8 --depth 16", "fifo_top", {"W": 8, "A": 4}, "usual_fifo"),
        ("fifo -w 8 --depth 128", "fifo_top", {"W": 8, "A": 7}, "usual_fifo"),
        ("fifo -w 16 --depth 256", "fifo_top", {"W": 16, "A": 8}, "usual_fifo"),
    ]
    for circuit, top, parameters, peer in others:
        # Standard cells have no RAM, so a FIFO's figures would be those of its storage.
        last = GOWIN_FULLY_TIMED if top == "fifo_top" else STANDARD_CELLS
        for chip in [*PLACED, last]:
            yield Contest(chip, chip.target, circuit, top, parameters, [peer])


def every_chip(session: Session) -> None:
    entries = [(it, [(it.chip, design) for design in it.designs(session)]) for it in contests()]
    measured = measure_all(session, [job for _, jobs in entries for job in jobs])
    rows = [contest.row(*(measured[job] for job in jobs)) for contest, jobs in entries]
    header = ["Block", "Chip", "Target", "Typed", "graysmith", "Clock", "Size", "Goal", "Missed"]
    session.report("fpga.md", "chips", f"{table(header, rows)}\n\nWith {versions(session)}.")


def on_ice40(
    session: Session, top: str, widths: list[int], peers: list[str], circuits: list[str]
) -> dict[str, list[Measured]]:
    """Publishes a table with a row for each design, in the section `top`."""
    designs = {name: [typed(name, top, N=n) for n in widths] for name in peers}
    for circuit in circuits:
        designs[circuit] = [generated(session, f"{circuit} -w {n}", top, N=n) for n in widths]
    measured = measure_all(session, [(ICE40, it) for row in designs.values() for it in row])
    rows = {name: [measured[ICE40, it] for it in row] for name, row in designs.items()}
    header = ["Logic cells / MHz", *(f"{n} bits" for n in widths)]
    session.report("fpga.md", top, table(header, [[f"`{it}`", *row] for it, row in rows.items()]))
    return rows


def run(session: Session) -> None:
    every_chip(session)
    options = ["", " --target ice40", " --arch parity", " --arch minimal"]
    counters = [f"counter{option}" for option in options]
    counted = on_ice40(session, "counter_top", COUNTER_WIDTHS, TYPED_COUNTERS, counters).items()
    panels = [
        Panel("Clock on iCE40, MHz", {name: [it.mhz for it in row] for name, row in counted}),
        Panel("Logic cells", {name: [it.size for it in row] for name, row in counted}),
    ]
    plot(session.picture("counters.png"), "bits", COUNTER_WIDTHS, panels, doubling=True)
    decoders = [f"gray2bin --arch {it}" for it in ["ripple", "sklansky", "brent-kung", "fast"]]
    on_ice40(session, "decoder_top", WIDTHS, ["reduction"], decoders)
