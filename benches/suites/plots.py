"""Line plots for the docs, in which the lines differ by marker as well as by colour."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter


@dataclass(frozen=True)
class Panel:
    title: str
    lines: Mapping[str, Sequence[float]]
    logarithmic: bool = False


def plot(
    path: Path, x_label: str, xs: Sequence[int], panels: Sequence[Panel], doubling: bool = False
) -> None:
    """With `doubling`, the x axis has equal steps for powers of two."""
    figure = Figure(figsize=(4.4 * len(panels), 4.2), layout="constrained")
    for place, panel in enumerate(panels):
        axes = figure.add_subplot(1, len(panels), place + 1)
        for (name, values), marker in zip(panel.lines.items(), "os^Dv*P", strict=False):
            axes.plot(xs, values, marker=marker, markersize=4, label=name)
        axes.set(title=panel.title, xlabel=x_label, yscale="log" if panel.logarithmic else "linear")
        if doubling:
            axes.set_xscale("log", base=2)
            axes.set_xticks(xs)
            axes.xaxis.set_major_formatter(ScalarFormatter())
            axes.set_ylim(bottom=0)
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2)
    figure.savefig(path, dpi=90)
