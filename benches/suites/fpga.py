"""Counters and decoders beside the ones that people type, on iCE40, Xilinx 7 and ECP5."""

from .flow import Design, Placed, generated, in_parallel, place, synthesise, typed, versions
from .plots import Panel, plot
from .session import Session, table

TYPED_COUNTERS = ["two_stage_ahead", "two_stage", "round_trip"]
COUNTER_WIDTHS = [8, 16, 32, 64, 128]
DECODER_WIDTHS = [32, 64]
# By width: the least clock speed, and the most size, relative to the best typed design.
COUNTER_TARGETS = {8: (1.0, 0.85), 16: (1.0, 0.85), 32: (1.6, 0.85), 64: (2.6, 0.85)}
DECODER_TARGETS = {32: (1.0, 0.8), 64: (1.15, 0.8)}

FAMILIES = ["xilinx -flatten", "ecp5", "ecp5 -nowidelut"]

Designs = dict[str, list[Design]]


def place_all(session: Session, designs: Designs) -> dict[str, list[Placed]]:
    return {name: in_parallel(lambda it: place(session, it), row) for name, row in designs.items()}


def judged(block: str, speed: float, size: float, target: tuple[float, float] | None) -> list[str]:
    if not target:
        return [block, f"{speed:.2f}x", f"{size:.2f}x", ""]
    met = "yes" if speed >= target[0] and size <= target[1] else "no"
    return [block, f"{speed:.2f}x", f"{size:.2f}x", f"{target[0]}x, {target[1]}x: {met}"]


def other_families(session: Session, designs: Designs, names: list[str]) -> list[list[str]]:
    rows = []
    for name in names:
        widths = {it.parameters["N"]: it for it in designs[name]}
        jobs = [(widths[width], family) for family in FAMILIES for width in (32, 64)]
        usages = in_parallel(lambda job: synthesise(session, *job), jobs)
        rows.append([name, *(f"{it.luts} / {it.flip_flops}" for it in usages)])
    return rows


def run(session: Session) -> None:
    counters: Designs = {
        name: [typed("baselines.v", name, "counter_top", N=n) for n in COUNTER_WIDTHS]
        for name in TYPED_COUNTERS
    }
    for circuit in ["counter", "counter --arch parity", "counter --arch minimal"]:
        counters[circuit] = [
            generated(session, f"{circuit} -w {n}", "counter_top", N=n) for n in COUNTER_WIDTHS
        ]
    decoders: Designs = {
        "reduction": [typed("baselines.v", "reduction", "decoder_top", N=n) for n in DECODER_WIDTHS]
    }
    for arch in ["ripple", "sklansky", "brent-kung", "fast"]:
        circuit = f"gray2bin --arch {arch}"
        decoders[circuit] = [
            generated(session, f"{circuit} -w {n}", "decoder_top", N=n) for n in DECODER_WIDTHS
        ]
    counted, decoded = place_all(session, counters), place_all(session, decoders)

    ratios = []
    for at, width in enumerate(COUNTER_WIDTHS):
        ours, peers = counted["counter"][at], [counted[name][at] for name in TYPED_COUNTERS]
        speed, size = max(it.mhz for it in peers), min(it.cells for it in peers)
        target = COUNTER_TARGETS.get(width)
        ratios.append(
            judged(f"`counter`, {width} bits", ours.mhz / speed, ours.cells / size, target)
        )
    for at, width in enumerate(DECODER_WIDTHS):
        ours, peer = decoded["gray2bin --arch fast"][at], decoded["reduction"][at]
        speed, luts = ours.mhz / peer.mhz, ours.usage.luts / peer.usage.luts
        ratios.append(
            judged(f"`gray2bin --arch fast`, {width} bits", speed, luts, DECODER_TARGETS[width])
        )

    tables = [
        table(["Against the best typed design", "Clock", "Size", "Target"], ratios),
        table(
            ["Logic cells / MHz", *(f"{n} bits" for n in COUNTER_WIDTHS)],
            [
                [f"`{name}`", *(f"{it.cells} / {it.mhz:.0f}" for it in row)]
                for name, row in counted.items()
            ],
        ),
        table(
            ["LUTs / MHz", *(f"{n} bits" for n in DECODER_WIDTHS)],
            [
                [f"`{name}`", *(f"{it.usage.luts} / {it.mhz:.0f}" for it in row)]
                for name, row in decoded.items()
            ],
        ),
        f"With {versions(session)}.",
    ]
    session.report("fpga.md", "ice40", "\n\n".join(tables))
    panels = [
        Panel(
            "Clock on iCE40, MHz", {name: [it.mhz for it in row] for name, row in counted.items()}
        ),
        Panel("Logic cells", {name: [it.cells for it in row] for name, row in counted.items()}),
    ]
    plot(session.picture("counters.png"), "bits", COUNTER_WIDTHS, panels, doubling=True)

    rows = other_families(session, counters, ["two_stage_ahead", "counter"])
    rows += other_families(session, decoders, ["reduction", "gray2bin --arch fast"])
    header = [
        "LUTs / flip-flops",
        *(it for family in FAMILIES for it in (f"`{family}`, 32 bits", "64")),
    ]
    session.report("fpga.md", "families", table(header, [[f"`{it[0]}`", *it[1:]] for it in rows]))
