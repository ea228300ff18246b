"""The FIFO beside the usual one, on iCE40."""

from .flow import generated, in_parallel, place, typed, versions
from .session import Session, table

# Words, and their bits. The usual FIFO rounds a depth up to a power of two.
SIZES = [(16, 8), (256, 16), (200, 16)]


def run(session: Session) -> None:
    rows = []
    for depth, width in SIZES:
        shape = {"W": width, "A": (depth - 1).bit_length()}
        designs = [
            typed("baselines.v", "usual_fifo", "fifo_top", **shape),
            generated(session, f"fifo --depth {depth} --width {width}", "fifo_top", **shape),
        ]
        usual, ours = in_parallel(lambda design: place(session, design), designs)
        rows.append(
            [
                f"{depth} x {width}",
                *(f"{it.cells} / {it.usage.block_rams} / {it.mhz:.0f}" for it in (usual, ours)),
                f"{ours.cells / usual.cells:.2f}x",
                f"{ours.mhz / usual.mhz:.2f}x",
            ]
        )
    header = ["Words x bits", "Usual: cells / RAMs / MHz", "graysmith", "Cells", "Clock"]
    session.report("fpga.md", "fifo", f"{table(header, rows)}\n\nWith {versions(session)}.")
