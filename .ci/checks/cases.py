"""The workbooks that the checks run on: the examples, and copies of them with a few cells changed."""

import json
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import openpyxl

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = sorted((ROOT / "examples").glob("*.xlsx"))
Changes = Mapping[str, float | str | None]


def example(name: str) -> Path:
    return ROOT / "examples" / f"{name}.xlsx"


def changed(source: Path, target: Path, changes: Changes) -> Path:
    """A copy with other values. A name is a setting, or `Sheet/Header` for every filled row of a column."""
    book = openpyxl.load_workbook(source)
    for name, value in changes.items():
        if "/" in name:
            title, header = name.split("/", 1)
            top = next(cell for row in book[title].iter_rows() for cell in row if cell.value == header)
            for row in book[title].iter_rows(min_row=top.row + 1):
                if row[1].value is not None:
                    row[top.column - 1].value = value
        else:
            rows = (row for title in ("Settings", "Costs") for row in book[title].iter_rows())
            next(row for row in rows if row[0].value == name)[1].value = value
    book.save(target)
    return target


def with_each_device(folder: Path) -> list[Path]:
    """Lines with wet wells, with reducing valves, and with merged sections."""
    valves: Changes = {"Break tank cost": None, "Valve cost": 6000, "Static check": "no"}
    return [
        changed(example("pumped-classes"), folder / "wet-wells.xlsx", {"Station type": "wet well", "Tank depth": 3}),
        changed(example("mountain-gravity"), folder / "valves.xlsx", valves),
        changed(example("paper-look-alike"), folder / "merged.xlsx", {"Min section length": 2000}),
    ]


def design(aducta: str, workbook: Path, *options: str | Path) -> Any:
    """The JSON of a run that must give a design."""
    run = subprocess.run([aducta, "design", workbook, "--json", *options], capture_output=True, text=True, check=False)
    if run.returncode not in (0, 3) or not json.loads(run.stdout)["sections"]:
        raise SystemExit(f"{workbook.name} gave no design:\n{run.stderr}")
    return json.loads(run.stdout)
