#!/usr/bin/python3
"""The field error of cases/pole-plates as the FEM sees it: designed in air, with images alone, and corrected.

The exit status is 1 unless every corrected coil meets its limit and every coil that is designed in air misses it.
"""
import sys
import tempfile
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from support import CASES, read_json, run, run_to_wire  # noqa: E402

CASE = CASES / "pole-plates" / "case.xml"


def fem_figures(case: Path, output: Path) -> dict[str, Any]:
    run("coilwright", "run", case, "-o", output, "--until", "fem")
    return read_json(output / "fem" / "fem.json")["coils"]


def designed_in_air(folder: Path) -> Path:
    """Designs the coils without the iron, and gives a case that puts those wires between the poles."""
    tree = ElementTree.parse(CASE)
    root = tree.getroot()
    iron = root.find("iron")
    root.remove(iron)
    tree.write(folder / "air.xml")
    run_to_wire(folder / "air.xml", folder / "air")
    for coil in root.findall("coil"):
        coil.remove(coil.find("biplanar"))
        coil.remove(coil.find("design"))
        coil.find("winding").attrib = {"file": f"air/{coil.get('name')}/wire.csv"}
    root.append(iron)
    tree.write(folder / "wires.xml")
    return folder / "wires.xml"


def main() -> int:
    good = True
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        corrected = fem_figures(CASE, folder / "corrected")
        plain = fem_figures(designed_in_air(folder), folder / "plain")
        print("| coil | limit | designed in air | with images | corrected | passes | efficiency × | inductance × |")
        print("|---|--:|--:|--:|--:|--:|--:|--:|")
        for coil in ElementTree.parse(CASE).getroot().findall("coil"):
            key, limit = coil.get("name"), float(coil.find("design").get("max-error").rstrip(" %")) / 100
            passes, air = corrected[key]["iron_passes"], read_json(folder / "air" / key / "wire.json")
            errors = [limit, plain[key]["max_error"], passes[0], corrected[key]["max_error"]]
            gains = [plain[key][figure] / air[figure] for figure in ("efficiency", "inductance")]
            cells = [key, *(f"{100 * error:.2f} %" for error in errors), str(len(passes)), *(f"{g:.2f}" for g in gains)]
            print("| " + " | ".join(cells) + " |")
            good = good and corrected[key]["max_error"] <= limit < plain[key]["max_error"]
    return 0 if good else 1


if __name__ == "__main__":
    sys.exit(main())
