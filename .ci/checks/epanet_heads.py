"""EPANET, run on our exported models, gives back our heads."""

import sys
import tempfile
from pathlib import Path
from typing import Any

from cases import EXAMPLES, ROOT, Changes, changed, design, example, with_each_device
from epanet import toolkit

WITH_ITS_FORMULAS = 0.01  # m
# With other formulas the heads differ as the formulas do. Past this share of the line's whole loss, the model is wrong.
WITH_OTHER_FORMULAS = 0.02
OWN_CONSTANTS: Changes = {"Loss constant": None, "Loss flow exponent": None, "Loss diameter exponent": None}


def epanet_heads(model: Path) -> dict[tuple[float, bool], float]:
    """The head at each junction, by its chainage and whether it is the outlet of a device."""
    project = toolkit.createproject()
    toolkit.open(project, str(model), str(model.with_suffix(".rpt")), "")
    toolkit.openH(project)
    toolkit.initH(project, 0)
    toolkit.runH(project)
    heads = {}
    for node in range(1, toolkit.getcount(project, toolkit.NODECOUNT) + 1):
        place = round(toolkit.getcoord(project, node)[0], 3), toolkit.getnodeid(project, node).endswith("-out")
        heads[place] = toolkit.getnodevalue(project, node, toolkit.HEAD)
    toolkit.closeH(project)
    toolkit.close(project)
    toolkit.deleteproject(project)
    return heads


def compare(aducta: str, workbook: Path, scratch: Path) -> tuple[float, Any]:
    """The greatest difference of head, and our design."""
    ours = design(aducta, workbook, "--inp", scratch / "model.inp")
    theirs = epanet_heads(scratch / "model.inp")
    devices = {device["chainage"] for kind in ("stations", "tanks", "valves") for device in ours[kind]}
    ends = [(s["head_out"], (round(s["to"], 3), False)) for s in ours["sections"]]
    starts = [(s["head_in"], (round(s["from"], 3), True)) for s in ours["sections"] if s["from"] in devices]
    return max(abs(head - theirs[place]) for head, place in ends + starts), ours


def main(aducta: str, scratch: Path) -> None:
    faults, devices = [], set()
    lines = [*EXAMPLES, ROOT / "tests/formats/v1/template.xlsx", *with_each_device(scratch)]
    cases: list[tuple[Path, Changes]] = [
        (line, {**OWN_CONSTANTS, "Friction formula": formula, column: value})
        for line in lines
        for formula, column, value in (
            ("Hazen-Williams (EPANET)", "Catalogue/Hazen-Williams C", 135),
            ("Darcy-Weisbach (EPANET)", "Catalogue/Roughness (mm)", 0.05),
        )
    ]
    # A trickle, between laminar and turbulent.
    trickle: Changes = {"Flow": 0.0007, "Min velocity": None, "Friction formula": "Darcy-Weisbach (EPANET)"}
    cases.append((example("pumped-classes"), {**trickle, "Profile/Offtake (m3/s)": None}))
    for line, changes in cases:
        difference, ours = compare(aducta, changed(line, scratch / "case.xlsx", changes), scratch)
        devices |= {kind for kind in ("stations", "tanks", "valves") if ours[kind]}
        print(f"{line.stem}, {changes['Friction formula']}: {difference:.4f} m")
        faults += [f"{line.stem} differs by {difference:.4f} m"] if difference > WITH_ITS_FORMULAS else []
    faults += [] if len(devices) == 3 else [f"only these devices were tried: {devices}"]

    others: dict[str, Changes] = {
        "Darcy-Weisbach": {"Catalogue/Roughness (mm)": 0.1},
        "Manning": {"Catalogue/Manning n": 0.011},
        "Modified Hazen-Williams": {"Catalogue/Hazen-Williams C": 1},
    }
    lines = [*EXAMPLES]
    for formula, changes in others.items():
        target = scratch / f"look-alike with {formula}.xlsx"
        lines.append(changed(example("paper-look-alike"), target, {**changes, "Friction formula": formula}))
    for line in lines:
        difference, ours = compare(aducta, line, scratch)
        loss = sum(section["head_in"] - section["head_out"] for section in ours["sections"])
        print(f"{line.stem}: {difference:.3f} m in {loss:.1f} m of loss")
        faults += [f"{line.stem} differs by {difference:.3f} m"] if difference > WITH_OTHER_FORMULAS * loss else []
    if faults:
        raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(sys.argv[1], Path(folder))
