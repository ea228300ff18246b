"""Runs graysmith beside its peers, and prints ratios and peak memory."""

import argparse
import importlib
import tempfile
from pathlib import Path

from .session import Session

SUITES = ["generator", "paper", "fpga", "fifo", "load", "prove", "sim", "timed", "words"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)"
    )
    parser.add_argument(
        "--netlists",
        type=Path,
        metavar="DIR",
        help="ISCAS and MCNC circuits, in DIR/bench and DIR/blif (default: skip their rows)",
    )
    parser.add_argument("--publish", action="store_true", help="rewrite the figures in docs/")
    arguments = parser.parse_args()
    for name in set(arguments.suites) - set(SUITES):
        parser.error(f"there is no suite {name}")
    netlists = arguments.netlists.resolve() if arguments.netlists else None
    for name in arguments.suites or SUITES:
        with tempfile.TemporaryDirectory() as folder:
            session = Session(Path(folder), netlists, arguments.publish)
            importlib.import_module(f".{name}", __package__).run(session)


if __name__ == "__main__":
    main()
