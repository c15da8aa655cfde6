"""aducta's whole process, timed alone and beside HiGHS. Needs Linux and: pip install highspy openpyxl"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import milp
import problems
from problems import PROBLEMS

GAP = 1e-4
RUNS = 5
LOOK_ALIKE = Path(__file__).resolve().parents[1] / "examples" / "paper-look-alike.xlsx"


@dataclass(frozen=True)
class Timed:
    seconds: float
    megabytes: float
    result: Any


def run_once(command: list[str | Path], statuses: tuple[str, ...] = ("optimal",)) -> Timed:
    """The peak memory is read while the process runs, since Linux's own count starts from this script's size."""
    with tempfile.TemporaryFile() as output:
        started, peak = time.perf_counter(), 0.0
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            status = Path(f"/proc/{process.pid}/status").read_text().splitlines()
            peak = max([peak, *(int(line.split()[1]) / 1024 for line in status if line.startswith("VmHWM"))])
            time.sleep(0.0005)
        seconds = time.perf_counter() - started
        output.seek(0)
        result = json.load(output)
    if result["status"] not in statuses:
        raise SystemExit(f"{command[2]} is {result['status']}")
    return Timed(seconds, peak, result)


def timed(aducta: str, workbook: Path, *options: str | Path, runs: int = RUNS) -> Timed:
    """The median time, and the greatest memory."""
    each = [run_once([aducta, "design", workbook, "--json", *options]) for _ in range(runs)]
    return Timed(statistics.median(run.seconds for run in each), max(run.megabytes for run in each), each[0].result)


def speed(aducta: str, scratch: Path, profile: Path | None) -> None:
    workbooks = {name: make().save(scratch / f"{name}.xlsx") for name, make in PROBLEMS.items()}
    if profile:
        rows = (line.split(",") for line in profile.read_text().splitlines()[1:])
        ground = [(float(chainage), float(elevation)) for chainage, elevation in rows]
        workbooks[f"{profile.stem}, classed"] = problems.classed(ground, 0.7).save(scratch / "profile.xlsx")
    print("| Problem | JSON | Memory | Workbook, no studies | Workbook with studies |\n|---|---|---|---|---|")
    for name, workbook in {"look-alike": LOOK_ALIKE, **workbooks}.items():
        alone = timed(aducta, workbook)
        bare = timed(aducta, workbook, "-o", scratch / "out.xlsx", "--no-studies", runs=3)
        whole = timed(aducta, workbook, "-o", scratch / "out.xlsx", runs=3)
        times = f"{bare.seconds:.2f} s | {whole.seconds:.2f} s, {whole.megabytes:.0f} MB"
        print(f"| {name} | {alone.seconds:.3f} s | {alone.megabytes:.0f} MB | {times} |", flush=True)


def race(aducta: str, scratch: Path, limit: float) -> None:
    print("| Problem | aducta | HiGHS | Ratio |\n|---|---|---|---|")
    for name in ("plain-17", "plain-100", "plain-300", "classed-14", "classed-100"):
        problem = PROBLEMS[name]()
        ours, peer = timed(aducta, problem.save(scratch / "race.xlsx")), milp.solve(problem, GAP, limit)
        left = "" if peer.proven else f", stopped at a gap of {100 * (1 - peer.bound / peer.cost):.2f} %"
        ratio = f"{'' if peer.proven else 'over '}{peer.seconds / ours.seconds:,.0f}"
        print(f"| {name} | {ours.seconds:.3f} s | {peer.seconds:.1f} s{left} | {ratio} |", flush=True)


def growth(aducta: str, scratch: Path) -> None:
    """How the time grows with the sections, and with each size rule."""
    cases = {
        f"classed-{sections}, {km} km": problems.classed(problems.rolling(5, sections, 1000 * km, 150, 110))
        for km in (25, 50, 100)
        for sections in (200, 2000)
    }
    for name in ("classed-100", "classed-1000"):
        problem = PROBLEMS[name]()
        for rule in ("any", "narrowing", "one size"):
            cases[f"{name}, {rule}"] = replace(problem, choices={**problem.choices, "Size rule": rule})
    for name, problem in cases.items():
        print(f"{name}: {timed(aducta, problem.save(scratch / 'growth.xlsx')).seconds:.3f} s", flush=True)


def beside(aducta: str, other: str, scratch: Path) -> None:
    """Another build of aducta, on the workbook without studies."""
    for name in ("classed-100", "plain-1000", "classed-1000"):
        workbook = PROBLEMS[name]().save(scratch / "beside.xlsx")
        ours, theirs = (timed(build, workbook, "-o", scratch / "out.xlsx", "--no-studies") for build in (aducta, other))
        print(f"{name}: {ours.seconds:.3f} s against {theirs.seconds:.3f} s", flush=True)


def agree(aducta: str, scratch: Path) -> None:
    """HiGHS's chords lie a little under a concave cost, so its optimum may too."""
    for name, allowance in (("plain-17", GAP), ("classed-8", 1e-6), ("classed-14", 1e-6)):
        problem = PROBLEMS[name]()
        ours = timed(aducta, problem.save(scratch / "agree.xlsx"), runs=1).result["annual_cost"]
        peer = milp.solve(problem, 1e-7, 900.0)
        print(f"{name}: {ours:.3f}, and by HiGHS {peer.cost:.3f}")
        if not (peer.proven and -1e-6 <= ours / peer.cost - 1 <= allowance):
            raise SystemExit(f"{name}: the two optima differ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("aducta", help="the executable, built for release")
    parser.add_argument("job", choices=("speed", "race", "growth", "beside", "agree"))
    parser.add_argument("--other", help="beside: the other executable")
    parser.add_argument("--limit", type=float, default=60, help="race: the seconds that HiGHS gets for each problem")
    parser.add_argument("--profile", type=Path, help="speed: also a CSV of chainages and elevations, under a header")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.job == "speed":
            speed(arguments.aducta, Path(folder), arguments.profile)
        elif arguments.job == "race":
            race(arguments.aducta, Path(folder), arguments.limit)
        elif arguments.job == "growth":
            growth(arguments.aducta, Path(folder))
        elif arguments.job == "beside":
            beside(arguments.aducta, arguments.other, Path(folder))
        else:
            agree(arguments.aducta, Path(folder))


if __name__ == "__main__":
    main()
