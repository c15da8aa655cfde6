"""Protected designs, timed beside another build of aducta. Needs Linux and: pip install highspy openpyxl"""

import argparse
import re
import statistics
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import problems
from compare import Timed, run_once

RUNS = 3
SOUND = ("optimal", "feasible")
PROTECTION = {"Vessel fixed cost": 8000, "Vessel cost coefficient": 6000, "Vessel cost exponent": 0.7}


def timed(aducta: str, workbook: Path, *options: str | Path, runs: int = RUNS) -> Timed:
    each = [run_once([aducta, "design", workbook, "--json", *options], SOUND) for _ in range(runs)]
    return Timed(statistics.median(run.seconds for run in each), max(run.megabytes for run in each), each[0].result)


def skipped(result: Path) -> int:
    """How many runs of the studies an English result says were left out."""
    with zipfile.ZipFile(result) as package:
        found = re.search(r"(\d+) runs of the studies were skipped", package.read("xl/sharedStrings.xml").decode())
    return int(found[1]) if found else 0


def drops(builds: list[str], workbooks: list[Path], scratch: Path) -> None:
    """From workbook to workbook, with the studies."""
    for workbook in workbooks:
        figures = []
        for build in builds:
            run = timed(build, workbook, "-o", scratch / "out.xlsx")
            figures.append(f"{run.seconds:.2f} s, {run.megabytes:.0f} MB, {skipped(scratch / 'out.xlsx')} skipped")
        print(f"| {workbook.stem} | {' | '.join(figures)} |", flush=True)


def designs(builds: list[str], workbooks: list[Path]) -> None:
    """With --json alone. A build from before `Surge margin` passes over that setting."""
    for workbook in workbooks:
        figures = [f"{timed(build, workbook, runs=7).seconds:.3f} s" for build in builds]
        print(f"| {workbook.stem} | {' | '.join(figures)} |", flush=True)


def with_branches(count: int, path: Path) -> Path:
    """A rising main of 10 km, with branches of 500 m that share half of its flow and fall a little."""
    ground = problems.rolling(9, count + 1, 10_000, 60, 4)
    problem = problems.classed(ground)
    numbers = {name: value for name, value in problem.numbers.items() if name not in ("Surge share", "Min velocity")}
    spur = problems.Pipe("PE 63 PN16", 51.4, 9, 145, 0.007, 163.2, 335, 63)
    replace(
        problem,
        pipes=[*problem.pipes, spur],
        numbers=numbers | PROTECTION | {"Air valve cost": 2500},
        choices=problem.choices | {"Surge analysis": "protect"},
    ).save(path)

    book = openpyxl.load_workbook(path)
    del book["Profile"]
    sheet = book.create_sheet("Profile")
    sheet.append(["Point", "Chainage (m)", "Elevation (m)", "Line", "Offtake (m3/s)"])
    for index, (chainage, elevation) in enumerate(ground):
        sheet.append([f"P{index}", chainage, elevation])
    for index, (_, elevation) in list(enumerate(ground))[1:-1]:
        sheet.append([f"P{index}", 0, elevation, f"B{index}"])
        sheet.append([f"E{index}", 500, elevation - 2, None, problem.numbers["Flow"] / 2 / count])
    book.save(path)
    return path


def branches(builds: list[str], scratch: Path) -> None:
    for build in builds:
        few, many = (timed(build, with_branches(count, scratch / "tree.xlsx"), runs=1).seconds for count in (20, 200))
        print(f"{build}: {few:.2f} s for 20 branches and {many:.2f} s for 200, which is {many / few:.1f} times")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("aducta", help="the executable, built for release")
    parser.add_argument("job", choices=("drops", "designs", "branches"))
    parser.add_argument("workbooks", nargs="*", type=Path, help="for drops and designs")
    parser.add_argument("--other", help="the other executable")
    arguments = parser.parse_args()
    builds = [build for build in (arguments.aducta, arguments.other) if build]
    with tempfile.TemporaryDirectory() as folder:
        if arguments.job == "drops":
            drops(builds, arguments.workbooks, Path(folder))
        elif arguments.job == "designs":
            designs(builds, arguments.workbooks)
        else:
            branches(builds, Path(folder))


if __name__ == "__main__":
    main()
