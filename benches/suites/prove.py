"""The prover beside Yosys's `sat` and ABC's `cec` and `pdr`, on the same claims.

For the peers a claim is a miter against the typed design in baselines.v, or for a FIFO the AIGER
file that `prove` writes.
"""

from .flow import HDL
from .session import GRAYSMITH, Command, Ran, Session, hardware, table

TIMEOUT = 10
# ABC's seconds on a FIFO, by its words. At 16 they are enough to show a ratio of 100.
FIFO_TIMEOUTS = {4: 20, 16: 40}
BASELINES = HDL / "baselines.v"
TEXTBOOK = HDL / "textbook_fifo.v"

# What each tool prints, and what that means.
OURS = {": proved": "", ": refuted": "refuted, "}
YOSYS = {"SUCCESS": "", "FAIL!": "refuted, "}
ABC = {"are equivalent": "", "Property proved": "", "was asserted": "refuted, "}


def verdict_of(ran: Ran, verdicts: dict[str, str]) -> str | None:
    return next((meaning for text, meaning in verdicts.items() if text in ran.output), None)


def outcome(ran: Ran, verdicts: dict[str, str]) -> str:
    verdict = verdict_of(ran, verdicts)
    if verdict is not None:
        return f"{verdict}{ran.seconds:.2f} s, {ran.peak_mb:.0f} MB"
    return f"over {ran.seconds:.0f} s" if ran.timed_out else f"gave up after {ran.seconds:.1f} s"


def prove(session: Session, arguments: Command) -> Ran:
    return session.run([GRAYSMITH, "prove", *arguments], check=False, timeout=70)


def ours(session: Session, arguments: Command) -> str:
    return outcome(prove(session, arguments), OURS)


def textbook(depth: int, width: int, file: str = str(TEXTBOOK)) -> Command:
    return [file, "--as=fifo", f"--param=A={depth.bit_length() - 1}", f"--param=W={width}"]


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
    return [outcome(by_yosys, YOSYS), outcome(by_abc, ABC)]


def counters_and_converters(session: Session) -> str:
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
        ("`counter -w 4096`", "counter -w 4096"),
    ]:
        rows.append([title, ours(session, circuit.split()), "", ""])
    return table(["Claim", "graysmith", "Yosys `sat`", "ABC `cec` or `pdr`"], rows)


def two_clock_blocks(session: Session) -> str:
    options = "--levels --almost-full 21845 --almost-empty 9999 --sync-stages 4"
    rows = [
        [f"`{it}`", ours(session, it.split())]
        for it in ("fifo", "fifo --depth 65536", f"fifo --depth 43691 {options}", "sync -w 256")
    ]
    for depth in (64, 512):
        rows.append([f"`textbook_fifo.v`, {depth} x 32", ours(session, textbook(depth, 32))])
    faulty = TEXTBOOK.read_text().replace("<= wr_data", "<= wr_data ^ (wbin == 700) << 17")
    (session.folder / "faulty_fifo.v").write_text(faulty)
    refutation = ours(session, textbook(512, 32, "faulty_fifo.v"))
    rows.append(["The same, with bit 17 wrong when the write pointer is 700", refutation])
    return table(["Two-clock block", "graysmith"], rows)


def beside_abc(session: Session, arguments: Command, timeout: int) -> list[str]:
    """Both tools on one claim, and how many times as long ABC takes."""
    claim = session.folder / "claim.aig"
    claim.unlink(missing_ok=True)
    own = prove(session, [*arguments, "--aiger", claim])
    command = ["berkeley-abc", "-c", f"read {claim.name}; pdr"]
    abc = session.run(command, check=False, timeout=timeout)
    verdicts = verdict_of(own, OURS), verdict_of(abc, ABC)
    if None not in verdicts and verdicts[0] != verdicts[1]:
        raise RuntimeError(f"the verdicts differ:\n{own.output}\n{abc.output}")
    ratio = f"{'over ' if abc.timed_out else ''}{abc.seconds / own.seconds:.1f}x"
    is_comparable = verdicts[0] is not None and (verdicts[1] is not None or abc.timed_out)
    return [outcome(own, OURS), outcome(abc, ABC), ratio if is_comparable else ""]


def exported_claims(session: Session) -> str:
    claims: list[tuple[str, Command, int]] = []
    for depth, timeout in FIFO_TIMEOUTS.items():
        claims.append((f"`fifo --depth {depth}`", ["fifo", "--depth", depth], timeout))
        claims.append((f"`textbook_fifo.v`, {depth} x 8", textbook(depth, 8), timeout))
    counters = "counter -w 32 --arch parity --equal counter --equal-arch two-stage"
    claims.append((f"`{counters}`", counters.split(), TIMEOUT))
    rows = [[title, *beside_abc(session, words, timeout)] for title, words, timeout in claims]
    return table(["Claim", "graysmith", "ABC `pdr`", "ABC's time over ours"], rows)


def run(session: Session) -> None:
    tables = f"{counters_and_converters(session)}\n\n{two_clock_blocks(session)}"
    session.report("proving.md", "prove", f"{tables}\n\n{hardware()}")
    session.report("equivalence.md", "aiger", f"{exported_claims(session)}\n\n{hardware()}")
