"""What every suite needs: timed commands, tables, and their place in the docs."""

import os
import platform
import re
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
GRAYSMITH = ROOT / "target" / "release" / "graysmith"

Command = Sequence[str | int | Path]


@dataclass(frozen=True)
class Ran:
    """A finished command. Its output is standard output and standard error together."""

    seconds: float
    peak_mb: float
    status: int
    output: str

    @property
    def timed_out(self) -> bool:
        return self.status == 124


@dataclass(frozen=True)
class Session:
    """One suite's run. Commands start in `folder`, which is removed afterwards."""

    folder: Path
    netlists: Path | None
    publish: bool

    def run(self, command: Command, *, check: bool = True, timeout: float | None = None) -> Ran:
        """Times a command. GNU time starts it, or its peak memory would count this process too."""
        words = [str(word) for word in command]
        limit = ["timeout", str(timeout)] if timeout else []
        peak_reader, peak_writer = os.pipe()
        meter = ["time", "-q", "-f", "%M", "-o", f"/dev/fd/{peak_writer}"]
        start = time.perf_counter()
        done = subprocess.run(
            meter + limit + words,
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            pass_fds=[peak_writer],
        )
        seconds = time.perf_counter() - start
        os.close(peak_writer)
        with os.fdopen(peak_reader) as peak:
            peak_mb = int(peak.readline()) * 1024 / 1e6
        output = done.stdout.decode(errors="replace")
        if check and done.returncode != 0:
            raise RuntimeError(
                f"{' '.join(words)} exited with {done.returncode}:\n{output[-2000:]}"
            )
        return Ran(seconds, peak_mb, done.returncode, output)

    def median(self, command: Command, runs: int = 3) -> Ran:
        """The run of median time."""
        return sorted((self.run(command) for _ in range(runs)), key=lambda r: r.seconds)[runs // 2]

    def report(self, page: str, name: str, text: str) -> None:
        """Prints `text`, and publishes it between `<!-- bench:NAME -->` and `<!-- /bench -->`."""
        print(f"\n## {name}\n\n{text}", flush=True)
        if not self.publish:
            return
        path = ROOT / "docs" / page
        section = re.compile(rf"(<!-- bench:{name} -->\n).*?(<!-- /bench -->)", re.DOTALL)
        updated, found = section.subn(lambda it: f"{it[1]}{text}\n{it[2]}", path.read_text())
        if found != 1:
            raise RuntimeError(f"{path} has no section bench:{name}")
        staged = path.with_suffix(".tmp")
        staged.write_text(updated)
        staged.replace(path)

    def picture(self, name: str) -> Path:
        """Where to save a plot."""
        folder = ROOT / "docs" / "images" if self.publish else ROOT / "target" / "plots"
        folder.mkdir(parents=True, exist_ok=True)
        return folder / name


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A Markdown table."""
    lines: list[Sequence[object]] = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def hardware() -> str:
    """A sentence that names this machine's processor."""
    info = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", info)
    vectors = "AVX-512" if "avx512f" in info else "AVX2" if "avx2" in info else "no AVX"
    processor = model[1] if model else platform.machine()
    return f"Measured on {processor}, {os.cpu_count()} cores, {vectors}."
