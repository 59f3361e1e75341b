"""Runs every benchmark beside its peer, and prints a table: `python benchmarks/run.py`.

With names, as in `run.py start_up years`, it runs only those.
It needs Linux or macOS, for a child's peak memory. It exits 1 if a target is missed.
"""

import compileall
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from companies import EXAMPLE, write_detailed, write_json
from groups import write_group
from holdings import write_holdings
from mortgages import write_mortgages
from returns import write_returns
from statements import write_statement
from word import write_edited, write_exposure
from workbench import CLIENTS, REQUESTS, correction, load
from workspaces import write_workspace

import rbcrules
import renderers

RBCRULES = [sys.executable, "-m", "rbcrules"]
HAS_OPENFISCA = find_spec("openfisca_country_template") is not None
OPENFISCA_ONE_CASE = """
from openfisca_core.simulation_builder import SimulationBuilder
from openfisca_country_template import CountryTaxBenefitSystem
case = {"persons": {"a": {"salary": {"2017-01": 3000}}}, "households": {"h": {"adults": ["a"]}}}
SimulationBuilder().build_from_entities(CountryTaxBenefitSystem(), case).calculate("income_tax", "2017-01")
"""  # noqa: E501
# A child's peak memory is at least its parent's, so each command is started from a small process.
TIMER = """
import os, sys, time
start = time.perf_counter()
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=[(os.POSIX_SPAWN_DUP2, 2, 1)])
_, status, usage = os.wait4(child, 0)
print(os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss)
"""  # noqa: E501
# The program, and then its peak memory with that of the largest process for each that it starts.
WITH_ITS_PROCESSES = """
import atexit, loky, resource as r
from rbcrules.cli import main
from rbcrules.inputs.statement.parallel import MOST_PROCESSES
count = min(loky.cpu_count(), MOST_PROCESSES)
atexit.register(lambda: print(r.getrusage(r.RUSAGE_SELF)[2] + count * r.getrusage(r.RUSAGE_CHILDREN)[2]))
main()
"""  # noqa: E501
FIVE_RULESETS = ["2025", "2024", "2026", "+2025-13-L", "+2025-longevity-reinsurance"]


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    output: str


class Measure(NamedTuple):
    work: str
    detail: str
    figure: float
    most: float
    unit: str


def once(command: Sequence[str], exit_code: int = 0) -> Timing:
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output:
        timer = [sys.executable, "-S", "-c", TIMER, *command]
        code, seconds, peak = subprocess.check_output(timer, stderr=output).split()
        output.seek(0)
        if int(code) != exit_code:
            sys.exit(f"{' '.join(command)} failed:\n{output.read()}")
        megabytes = int(peak) / (1e6 if sys.platform == "darwin" else 1e3)
        return Timing(float(seconds), megabytes, output.read())


def best(*commands: Sequence[str], runs: int = 3) -> list[Timing]:
    """The commands take turns, so that a busy machine slows them alike."""
    rounds = [[once(command) for command in commands] for _ in range(runs)]
    return [min(timings) for timings in zip(*rounds, strict=True)]


def start_up(folder: Path) -> Iterator[Measure]:
    if HAS_OPENFISCA:
        peer = [sys.executable, "-c", OPENFISCA_ONE_CASE]
        files = {"whole process": str(EXAMPLE), "JSON with bonds and treaties": write_json(folder)}
        theirs, *timings = best(peer, *([*RBCRULES, "calc", f] for f in files.values()), runs=15)
        for work, ours in zip(files, timings, strict=True):
            detail = f"{ours.seconds:.2f} s; OpenFisca {theirs.seconds:.2f} s"
            yield Measure(f"`calc`, {work}", detail, ours.seconds / theirs.seconds, 0.7, "x")


def workspace(folder: Path) -> Iterator[Measure]:
    calc, named = [*RBCRULES, "calc", str(EXAMPLE)], ["--workspace", write_workspace(folder)]
    for work, ours, theirs in (
        ("`calc` in a workspace", [], []),
        ("`calc` in a workspace, under its own year", ["--rules", "2026"], ["--rules", "2027"]),
    ):
        without, within = best([*calc, *ours], [*calc, *theirs, *named], runs=9)
        detail = f"{within.seconds:.2f} s; without {without.seconds:.2f} s"
        yield Measure(work, detail, within.seconds - without.seconds, 0.15, "s")


def years(_: Path) -> Iterator[Measure]:
    (timing,) = best([*RBCRULES, "compare", str(EXAMPLE), "2019", "2026"], runs=5)
    yield Measure("`compare 2019 2026`", "whole process, with attribution", timing.seconds, 1, "s")


def planning(_: Path) -> Iterator[Measure]:
    file, rules = str(EXAMPLE), ["--rules", "2025", "--rules", "+2025-13-L"]
    commands = {
        "whatif": ["bonds_long_2b-=1e8", "bonds_long_1e+=1e8"],
        "solve": ["--target", "cal_ratio=250%", "--for", "bonds_long_2b"],
        "marginal": [],
    }
    plans = ([*RBCRULES, name, file, *more, *rules] for name, more in commands.items())
    calc, *timings = best([*RBCRULES, "calc", file], *plans, runs=7)
    for name, timing in zip(commands, timings, strict=True):
        detail = f"{timing.seconds:.2f} s; `calc` {calc.seconds:.2f} s"
        yield Measure(f"`{name}`, 2 rulesets", detail, timing.seconds / calc.seconds, 3, "x")


def arrays(_: Path) -> Iterator[Measure]:
    script = [sys.executable, str(Path(__file__).with_name("arrays.py"))]
    for width in ("27", "7"):
        engines = ["rbcrules", "numpy", *["openfisca"] * (HAS_OPENFISCA and width == "27")]
        # The engines take turns, and each one's own clock, without start-up, picks its best.
        rounds = [{name: once([*script, name, width]) for name in engines} for _ in range(3)]
        found = {
            name: min((json.loads(run[name].output) for run in rounds), key=itemgetter("seconds"))
            for name in engines
        }
        ours, work = found["rbcrules"]["seconds"], f"1,000,000 companies, {width} columns"
        for peer, label, most in (("numpy", "numpy", 0.8), ("openfisca", "OpenFisca", 1 / 3)):
            if peer in found:
                theirs = found[peer]["seconds"]
                detail = f"{ours:.3f} s; {label} {theirs:.3f} s"
                yield Measure(f"{work}, against {label}", detail, ours / theirs, most, "x")
        apart = found["rbcrules"]["dollars_apart"]
        yield Measure(f"{work}, gap from numpy", "the largest, in ACL", apart, 2, "$")
        if width == "27":
            peak = max(run["rbcrules"].megabytes for run in rounds)
            yield Measure(f"{work}, peak memory", "with the inputs", peak, 344, "MB")


def industry(folder: Path) -> Iterator[Measure]:
    file, *schedules = write_detailed(folder, 725)
    report = ["-o", str(folder / "report.html")]
    (timing,) = best([*RBCRULES, "compare", file, *FIVE_RULESETS, *schedules, *report])
    yield Measure("725 companies, 5 rulesets", "file to HTML report", timing.seconds, 1, "s")


def industry_json(folder: Path) -> Iterator[Measure]:
    timings = []
    for count, runs in ((725, 3), (7_250, 1)):
        file, *schedules = write_detailed(folder, count)
        command = [*RBCRULES, "compare", file, "2025", "+2025-13-L", *schedules]
        timings += best([*command, "-o", str(folder / "results.json")], runs=runs)
        (folder / "results.json").unlink()
    (small, large), work = timings, "725 companies, 2 rulesets"
    yield Measure(work, "file to JSON", small.seconds, 3, "s")
    yield Measure(f"{work}, peak memory", "file to JSON", small.megabytes, 200, "MB")
    work = "7,250 companies to JSON against 725"
    yield Measure(work, f"{large.seconds:.1f} s", large.seconds / small.seconds, 10, "x")
    growth = large.megabytes / small.megabytes
    yield Measure(f"{work}, memory", f"{large.megabytes:.0f} MB", growth, 10, "x")


def growth(folder: Path) -> Iterator[Measure]:
    timings = []
    for count in (1_000, 10_000):
        command = [*RBCRULES, "calc", *write_detailed(folder, count), "-o", str(folder / "out.txt")]
        timings += best(command, runs=2)
    small, large = timings
    detail = f"{large.seconds:.1f} s and {large.megabytes:.0f} MB; {small.seconds:.1f} s"
    yield Measure("10,000 companies against 1,000", detail, large.seconds / small.seconds, 12, "x")


def holdings(folder: Path) -> Iterator[Measure]:
    def command(count: int) -> list[str]:
        return [*RBCRULES, "calc", *write_holdings(folder, count)]

    (small,), (large,) = best(command(20_000)), best(command(200_000), runs=2)
    yield Measure("20,000 holdings", "CSV of 22 columns to result", small.seconds, 1.5, "s")
    yield Measure("20,000 holdings, peak memory", "whole process", small.megabytes, 300, "MB")
    work = "200,000 holdings against 20,000"
    yield Measure(work, f"{large.seconds:.1f} s", large.seconds / small.seconds, 12, "x")
    growth = large.megabytes / small.megabytes
    yield Measure(f"{work}, memory", f"{large.megabytes:.0f} MB", growth, 12, "x")
    (both,) = best([*RBCRULES, "compare", *write_holdings(folder, 20_000), "2020", "2021"])
    yield Measure("20,000 holdings, 2020 against 2021", "with attribution", both.seconds, 3, "s")
    refused = once(command(300_000), exit_code=2)
    yield Measure(
        "Refusing 300,000 holdings", f"{refused.megabytes:.0f} MB", refused.seconds, 2, "s"
    )


def solve(folder: Path) -> Iterator[Measure]:
    command = [*RBCRULES, "solve", *write_holdings(folder, 20_000), "--target", "cal_ratio=200%"]
    timings = best(command, [*command, "--for", "bonds_long_2b"])
    for detail, timing in zip(("for capital", "for a line of bonds"), timings, strict=True):
        yield Measure("`solve` on 20,000 holdings", detail, timing.seconds, 2.5, "s")


def mortgages(folder: Path) -> Iterator[Measure]:
    (loans,) = best([*RBCRULES, "calc", *write_mortgages(folder, 20_000)])
    yield Measure("20,000 mortgages", "CSV to result, with each category", loans.seconds, 1.5, "s")


def statements(folder: Path) -> Iterator[Measure]:
    paths = [write_statement(folder, pages) for pages in (150, 1_500)]
    short, long = best(*([*RBCRULES, "import", path, "--format", "xlsx"] for path in paths))
    yield Measure("A statement of 150 pages", "PDF to workbook", short.seconds, 3, "s")
    yield Measure("A statement of 150 pages, peak memory", "", short.megabytes, 300, "MB")
    detail = f"{long.seconds:.1f} s and {long.megabytes:.0f} MB"
    yield Measure("1,500 pages against 150", detail, long.seconds / short.seconds, 10, "x")


def many_statements(folder: Path, count: int = 50) -> Iterator[Measure]:
    path, many = write_statement(folder, 150), folder / "statements"
    many.mkdir()
    for number in range(count):
        shutil.copy(path, many / f"{number}.pdf")
    (one,) = best([*RBCRULES, "calc", path])
    timing = once([sys.executable, "-c", WITH_ITS_PROCESSES, "calc", str(many)])
    work, detail = f"{count} statements", f"{timing.seconds:.0f} s; one {one.seconds:.1f} s"
    share = timing.seconds / count / one.seconds
    yield Measure(f"{work} against {count} times one", detail, share, 0.65, "x")
    megabytes = int(timing.output.split()[-1]) / (1e6 if sys.platform == "darwin" else 1e3)
    yield Measure(f"{work}, peak memory", "all processes together", megabytes, 600, "MB")


def group(folder: Path) -> Iterator[Measure]:
    (timing,) = best([*RBCRULES, "compare", write_group(folder), "2025", "+2025-13-L"])
    yield Measure("A group of 30, three deep", "two rulesets", timing.seconds, 2, "s")


def field_test(folder: Path) -> Iterator[Measure]:
    command = [*RBCRULES, "compare", write_returns(folder, 725), "2025", "+2025-13-L"]
    (timing,) = best([*command, "--anonymous", "-o", str(folder / "exhibit.docx")])
    yield Measure("725 returns", "CSV files to an anonymous exhibit", timing.seconds, 3, "s")


def word(folder: Path) -> Iterator[Measure]:
    short, long = (write_exposure(folder, pages) for pages in (200, 2_000))

    def exposure(path: str) -> list[str]:
        code = "import rbcrules, sys; rbcrules.read_exposure(sys.argv[1], 2025)"
        return [sys.executable, "-c", code, path]

    first, second = best(exposure(short), exposure(long))
    wording = [*RBCRULES, "import", short, "--rules", "2025"]
    timings = (first, *best(wording, [*RBCRULES, "revise", *write_edited(folder, 200)]))
    for work, timing in zip(("An exposure", "Instructions", "A redline"), timings, strict=True):
        yield Measure(f"{work} of 200 pages in Word", "whole process", timing.seconds, 5, "s")
    most = max(timing.megabytes for timing in timings)
    yield Measure("200 pages in Word, peak memory", "the most of the three", most, 400, "MB")
    detail = f"{second.seconds:.1f} s and {second.megabytes:.0f} MB"
    yield Measure(
        "2,000 pages in Word against 200", detail, second.seconds / first.seconds, 10, "x"
    )


def impact(folder: Path) -> Iterator[Measure]:
    pdf, imported = write_statement(folder, 150), str(folder / "imported.toml")
    once([*RBCRULES, "import", pdf, "-o", imported])
    read, kept = best(*([*RBCRULES, "impact", path] for path in (pdf, imported)), runs=5)
    yield Measure("`impact` with ranges", "from a PDF of 150 pages", read.seconds, 3, "s")
    yield Measure("`impact` with ranges, peak memory", "from that PDF", read.megabytes, 300, "MB")
    yield Measure("`impact` with ranges, once imported", "from TOML", kept.seconds, 1.2, "s")


def workbench(folder: Path) -> Iterator[Measure]:
    seconds = correction(folder / "corrected")
    yield Measure("Workbench, a typed correction", "a statement, with its range", seconds, 0.5, "s")
    warm, wrong, (first, *_later, last) = load()
    yield Measure("Workbench, warm `compare`", "two rulesets, over HTTP", warm * 1e3, 100, "ms")
    work = f"Workbench, {REQUESTS:,} proposals from {CLIENTS} clients"
    yield Measure(work, "each with another factor", wrong, 0, "wrong")
    detail = f"{last:.0f} MB; {first:.0f} MB after the first quarter"
    yield Measure(f"{work}, memory", detail, last / first, 1.1, "x")


def refusal(folder: Path) -> Iterator[Measure]:
    path = folder / "too-long.csv"
    with path.open("w", encoding="utf-8") as file:
        file.write("company,c1o\n")
        file.writelines(f"Invented {row},1\n" for row in range(2_000_000))
    timing = once([*RBCRULES, "calc", str(path)], exit_code=2)
    yield Measure(
        "Refusing 2,000,000 rows", f"in {timing.seconds:.1f} s", timing.megabytes, 500, "MB"
    )


def redlines(folder: Path) -> Iterator[Measure]:
    for format in ("html", "md", "docx", *["pdf"] * (find_spec("typst") is not None)):
        (timing,) = best([*RBCRULES, "redline", "2019", "2025", "-o", str(folder / f"r.{format}")])
        work, most = f"Redline 2019 to 2025, {format}", 1.5 if format == "docx" else 3
        yield Measure(work, "whole process", timing.seconds, most, "s")


BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        start_up,
        workspace,
        years,
        planning,
        arrays,
        industry,
        industry_json,
        growth,
        holdings,
        solve,
        mortgages,
        statements,
        impact,
        many_statements,
        group,
        field_test,
        word,
        workbench,
        refusal,
        redlines,
    )
}


def main(names: Sequence[str]) -> int:
    if unknown := [name for name in names if name not in BENCHMARKS]:
        sys.exit(f"There is no benchmark {unknown[0]}. They are {', '.join(BENCHMARKS)}.")
    # pip compiles an installed package, the peers included; a checkout may not have been.
    for package in (rbcrules, renderers):
        compileall.compile_dir(package.__path__[0], quiet=1)
    if not HAS_OPENFISCA:
        print('OpenFisca is left out. For it: pip install ".[benchmark]"', file=sys.stderr)
    print("| Work | Measured | Result | At most |\n|---|---|---:|---:|")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for name in names or BENCHMARKS:
            for work, detail, figure, most, unit in BENCHMARKS[name](Path(folder)):
                missed = missed or figure > most
                places = 0 if unit in ("MB", "$", "ms", "wrong") else 2
                result = f"{figure:,.{places}f} {unit}{' MISSED' * (figure > most)}"
                print(f"| {work} | {detail} | {result} | {round(most, 2):,g} {unit} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
