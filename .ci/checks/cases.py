"""The workbooks that the checks run on: the examples, and copies of them with a few cells changed."""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import openpyxl

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = sorted((ROOT / "examples").glob("*.xlsx"))
Changes = Mapping[str, float | str | None]

# Without this, a headless conversion only copies the stored results.
ALWAYS_RECALCULATE = """<?xml version="1.0"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>
</oor:items>"""
COSTS = "Setting|Value\nInterest rate|10\nProject life|20\nEnergy price|0.1\nPumping hours|4380\nPump efficiency|80"
STATION = "Component|Fixed|Coefficient|Power exponent\nPumps|40000|500|1"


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
                if row[0].value is not None or row[1].value is not None:
                    row[top.column - 1].value = value
        else:
            rows = (row for title in ("Settings", "Costs") for row in book[title].iter_rows())
            next(row for row in rows if row[0].value == name)[1].value = value
    book.save(target)
    return target


def with_each_device(folder: Path) -> list[Path]:
    """Lines with in-line stations, with reducing valves, and with merged sections."""
    in_line: Changes = {"Station type": "in-line", "Tank depth": None, "Static check": None, "Shut-off check": None}
    valves: Changes = {"Break tank cost": None, "Valve cost": 6000, "Static check": "no", "Max static pressure": None}
    return [
        changed(example("pumped-classes"), folder / "in-line.xlsx", in_line),
        changed(example("mountain-gravity"), folder / "valves.xlsx", valves),
        changed(example("paper-look-alike"), folder / "merged.xlsx", {"Min section length": 2000}),
    ]


def in_spanish(source: Path, target: Path) -> Path:
    """A copy with every sheet, setting and column under the Spanish name that the input reference gives it."""
    book = openpyxl.load_workbook(source)
    for part in (ROOT / "docs/inputs.md").read_text(encoding="utf-8").split("\n## ")[1:]:
        title, _, spanish = part.splitlines()[0].removesuffix(")").partition(" (")
        names = dict(re.findall(r"^\| \**([^|*]+)\** \| ([^|]+) \|", part, re.MULTILINE))
        if title in book.sheetnames:
            for cell in (cell for row in book[title].iter_rows() for cell in row if isinstance(cell.value, str)):
                name, bracket, unit = cell.value.partition(" (")
                cell.value = names.get(name, name) + bracket + unit
            book[title].title = spanish
    book.save(target)
    return target


def written(target: Path, sheets: Mapping[str, str]) -> Path:
    """A workbook from lines whose cells are parted by bars."""
    book = openpyxl.Workbook(write_only=True)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for line in table.splitlines():
            cells = [text.strip() for text in line.split("|")]
            sheet.append([float(text) if re.fullmatch(r"-?[\d.]+", text) else text or None for text in cells])
    book.save(target)
    return target


def with_twins(folder: Path) -> Path:
    """An existing main with a branch, fittings and a loss in its station, doubled where it must be."""
    return written(
        folder / "twins.xlsx",
        {
            "Settings": f"{COSTS}\nFlow|0.09\nMax pump head|45\nMin pressure|5\nStation loss|2\nMinor losses|4",
            "Profile": """Line|Point|Chainage|Elevation|Offtake (L/s)|Pipe|Existing|Twin allowed|Sum of K
                Main||0|100||DN200|yes|yes|6
                |Tee|1500|108||DN200|yes|yes
                ||3000|115||DN150|yes|yes|3
                ||3800|112
                Spur|Tee|0|108|||||5
                ||900|111|20""",
            "Catalogue": "Pipe|Inner diameter|Price|C\nDN150|150|45|130\nDN200|200|60|120\nDN300|300|110|140",
            "Station costs": STATION,
        },
    )


def soffice(files: list[Path], extension: str, scratch: Path) -> list[Path]:
    """The files as LibreOffice saves them, with every formula recalculated."""
    profile, folder = scratch / "profile", scratch / extension
    (profile / "user").mkdir(parents=True, exist_ok=True)
    (profile / "user" / "registrymodifications.xcu").write_text(ALWAYS_RECALCULATE)
    command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless", "--convert-to", extension]
    subprocess.run([*command, "--outdir", folder, *files], check=True, capture_output=True)
    return [folder / file.with_suffix(f".{extension}").name for file in files]


def run_check(check: Callable[[str, Path], list[str]]) -> None:
    """Gives a check the executable and a scratch folder, and fails if it returns any fault."""
    with tempfile.TemporaryDirectory() as folder:
        faults = check(sys.argv[1], Path(folder))
    if faults:
        raise SystemExit("\n".join(faults))


def design(aducta: str, workbook: Path, *options: str | Path) -> Any:
    """The JSON of a run that must give a design."""
    run = subprocess.run([aducta, "design", workbook, "--json", *options], capture_output=True, text=True, check=False)
    if run.returncode not in (0, 3) or not json.loads(run.stdout)["sections"]:
        raise SystemExit(f"{workbook.name} gave no design:\n{run.stderr}")
    return json.loads(run.stdout)
