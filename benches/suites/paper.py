"""The paper's Figures 8 to 10: time and memory of the two software methods."""

import statistics

from .generator import timer
from .plots import Panel, plot
from .session import Session, hardware, table

WIDTHS = [*range(2, 11), *range(12, 27, 2)]
METHODS = {
    "paper-conventional": "conventional, as described",
    "paper-reflect": "reflection, as described",
    "tuned-xor": "conventional, tuned",
    "tuned-reflect": "reflection, tuned",
}


def duration(seconds: float) -> str:
    units = [(1, "s"), (1e-3, "ms"), (1e-6, "us"), (1e-9, "ns")]
    scale, unit = next((it for it in units if seconds >= it[0]), units[-1])
    return f"{seconds / scale:.3g} {unit}"


def size(count: float) -> str:
    scale, unit = next(
        it for it in [(1e9, "GB"), (1e6, "MB"), (1e3, "kB"), (1, "B")] if count >= it[0]
    )
    return f"{count / scale:.3g} {unit}"


def run(session: Session) -> None:
    program = timer()
    seconds: dict[str, list[float]] = {name: [] for name in METHODS.values()}
    held: dict[str, list[float]] = {name: [] for name in METHODS.values()}
    peaks = []
    for method, name in METHODS.items():
        for width in WIDTHS:
            ran = session.run([program, "table", method, width])
            seconds[name].append(float(ran.output.split()[0]))
            held[name].append(float(ran.output.split()[1]))
        peaks.append(size(ran.peak_mb * 1e6))

    def relative(figures: dict[str, list[float]], style: str) -> list[float]:
        pairs = zip(figures[f"reflection, {style}"], figures[f"conventional, {style}"], strict=True)
        return [ours / theirs for ours, theirs in pairs]

    styles = ["as described", "tuned"]
    saved = {style: [100 * (1 - it) for it in relative(held, style)] for style in styles}
    panels = [
        Panel("Bytes held (Figure 8)", held, logarithmic=True),
        Panel("Memory that reflection saves, % (Figure 9)", saved),
        Panel("Seconds (Figure 10)", seconds, logarithmic=True),
    ]
    plot(session.picture("paper.png"), "bits, n", WIDTHS, panels)

    rows: list[list[object]] = [
        [width, *(f"{duration(seconds[it][at])}, {size(held[it][at])}" for it in seconds)]
        for at, width in enumerate(WIDTHS)
        if width in (2, 4, 6, 8, 10, 16, 20, 26)
    ]
    rows.append([f"Peak of the process at {WIDTHS[-1]}", *peaks])
    verdicts = []
    for style in styles:
        for span, part in [("2 to 10", slice(9)), ("12 to 26", slice(9, None))]:
            time = statistics.geometric_mean(relative(seconds, style)[part])
            saving = statistics.mean(saved[style][part])
            holds = "yes" if time < 0.95 and saving > 15 else "no"
            verdicts.append([style, span, f"{time:.2f}x", f"{saving:.0f}%", holds])
    header = ["Methods", "n", "Reflection's time", "Memory saved", "Does the claim hold?"]
    text = [table(header, verdicts), table(["n", *seconds], rows), hardware()]
    session.report("paper.md", "paper", "\n\n".join(text))
