"""The prover beside Yosys's `sat` and ABC's `cec` and `pdr`, on the same claims.

For the peers a claim is a miter against the typed design in baselines.v.
"""

from .flow import HDL
from .session import GRAYSMITH, Command, Ran, Session, hardware, table

TIMEOUT = 10
BASELINES = HDL / "baselines.v"


def outcome(ran: Ran, verdicts: dict[str, str]) -> str:
    """`verdicts` maps what a tool prints to what it means."""
    verdict = next((meaning for text, meaning in verdicts.items() if text in ran.output), None)
    if verdict is None:
        return f"over {TIMEOUT} s" if ran.timed_out else f"gave up after {ran.seconds:.1f} s"
    return f"{verdict}{ran.seconds:.2f} s, {ran.peak_mb:.0f} MB"


def ours(session: Session, arguments: Command) -> str:
    ran = session.run([GRAYSMITH, "prove", *arguments], check=False, timeout=60)
    return outcome(ran, {": proved": "", ": refuted": "refuted, "})


def peers(session: Session, subject: str, reference: str, width: int, clocked: bool) -> list[str]:
    """`subject` is a Yosys script that leaves the module `subject`."""
    load = (
        f"{subject}; design -stash ours; read_verilog {BASELINES}; "
        f"hierarchy -top {reference} -chparam N {width}; rename -top reference; "
        "design -copy-from ours subject; proc; "
    )
    gates = "techmap; dffunmap; aigmap; opt_clean"
    if clocked:
        check = f"read_verilog -DN={width} {HDL / 'miter.v'}; hierarchy -top miter; "
        check += f"proc; flatten; {gates}"
        session.run(
            ["yosys", "-q", "-p", f"{load}{check}; write_rtlil m.il; write_aiger -zinit m.aig"]
        )
        sat, abc = "sat -tempinduct -set-init-zero -prove differs 0", "read m.aig; pdr"
    else:
        files = "".join(
            f"select {it}; write_blif -top {it} {it}.blif; " for it in ("subject", "reference")
        )
        miter = "select -clear; miter -equiv -flatten subject reference miter; hierarchy -top miter"
        session.run(["yosys", "-q", "-p", f"{load}{gates}; {files}{miter}; write_rtlil m.il"])
        sat, abc = "sat -prove trigger 0", "cec subject.blif reference.blif"
    by_yosys = session.run(["yosys", "-p", f"read_rtlil m.il; {sat}"], check=False, timeout=TIMEOUT)
    by_abc = session.run(["berkeley-abc", "-c", abc], check=False, timeout=TIMEOUT)
    return [
        outcome(by_yosys, {"SUCCESS": "", "FAIL!": "refuted, "}),
        outcome(by_abc, {"are equivalent": "", "Property proved": "", "was asserted": "refuted, "}),
    ]


def run(session: Session) -> None:
    rows = []
    for circuit, width in [
        ("gray2bin --arch fast", 64),
        ("gray2bin --arch fast", 256),
        ("counter", 8),
        ("counter", 64),
        ("counter", 256),
    ]:
        words = [*circuit.split(), "--width", str(width)]
        session.run([GRAYSMITH, "emit", *words, "--lang=verilog", "--name=subject", "-os.v"])
        clocked = circuit == "counter"
        others = peers(
            session, "read_verilog s.v", "two_stage" if clocked else "reduction", width, clocked
        )
        rows.append([f"`{' '.join(words)}`", ours(session, words), *others])

    faulty = BASELINES.read_text().replace(
        "ahead ^ (ahead >> 1)", "(ahead ^ (ahead >> 1)) & ~(1 << 50)"
    )
    (session.folder / "faulty.v").write_text(faulty)
    for title, file, top in [
        ("`two_stage_ahead`, 64 bits, from Verilog", str(BASELINES), "two_stage_ahead"),
        ("`round_trip`, 64 bits, from Verilog", str(BASELINES), "round_trip"),
        ("`two_stage_ahead` with bit 50 stuck", "faulty.v", "two_stage_ahead"),
    ]:
        subject = f"read_verilog {file}; hierarchy -top {top} -chparam N 64; rename -top subject"
        arguments = [file, "--top", top, "--param", "N=64", "--as", "counter"]
        rows.append(
            [title, ours(session, arguments), *peers(session, subject, "two_stage", 64, True)]
        )

    every_option = "--up-down --load --modulus 10000000000000000002 --binary-out --last"
    for title, circuit in [
        *((f"`{it}`", it) for it in ("bin2gray -w 256", "gray2bin -w 256 --stages 4")),
        *(
            (f"`counter -w {n}` with every option", f"counter -w {n} {every_option}")
            for n in (64, 256)
        ),
        *((f"`{it}`", it) for it in ("counter -w 4096", "sync -w 12", "fifo", "fifo --depth 4096")),
    ]:
        rows.append([title, ours(session, circuit.split()), "", ""])
    header = ["Claim", "graysmith", "Yosys `sat`", "ABC `cec` or `pdr`"]
    session.report("proving.md", "prove", f"{table(header, rows)}\n\n{hardware()}")
