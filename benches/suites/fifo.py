"""The FIFO beside the usual one, on iCE40."""

from .flow import ICE40, generated, measure_all, typed
from .session import Session, table

# Words, and their bits. The usual FIFO rounds a depth up to a power of two.
SIZES = [(16, 8), (256, 16), (200, 16)]


def run(session: Session) -> None:
    rows = []
    for depth, width in SIZES:
        shape = {"W": width, "A": (depth - 1).bit_length()}
        designs = [
            typed("usual_fifo", "fifo_top", **shape),
            generated(session, f"fifo --depth {depth} --width {width}", "fifo_top", **shape),
        ]
        usual, ours = measure_all(session, [(ICE40, it) for it in designs]).values()
        rows.append(
            [
                f"{depth} x {width}",
                *(f"{it.size} / {it.block_rams} / {it.mhz:.0f}" for it in (usual, ours)),
                f"{ours.size / usual.size:.2f}x",
                f"{ours.mhz / usual.mhz:.2f}x",
            ]
        )
    header = ["Words x bits", "Usual: cells / RAMs / MHz", "graysmith", "Cells", "Clock"]
    session.report("fpga.md", "fifo", table(header, rows))
