#!/usr/bin/python3
"""Reproduce the published coils, and print each figure beside ours.

    validate.py [--markdown] [WORD...]

Runs every folder of cases/ that has a published.json, and then the other scripts of this folder; with WORDs, only
those whose name holds one of them. The exit status is 1 if a figure is outside its tolerance or a script fails.
docs/validation.md describes published.json.
"""
import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterator, NamedTuple, Optional

import numpy as np
from scipy.stats import spearmanr

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "e2e"))
from support import CASES, field_of, read_json, read_wire, run  # noqa: E402

Entry = dict[str, Any]
LEAST_RANK_AGREEMENT = 0.85  # of five values, one pair of neighbours may swap


class Row(NamedTuple):
    figure: str
    published: str
    ours: str
    difference: str
    tolerance: str
    verdict: str
    reason: str


class Runs:
    """Runs each case file of a folder once, and only as far as a figure needs."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self.folder, self.scratch = folder, scratch
        self.done: set[tuple[str, str]] = set()

    def file(self, case: str, coil: str, name: str) -> Path:
        steps = [("coilwright-mesh", "surface"), ("coilwright-design",), ("coilwright-cam", "route"), ("coilwright-compare",)]
        for step in steps[: {"design.json": 2, "compare.json": 4}.get(name, 3)]:
            if (case, step[0]) not in self.done:
                run(*step, self.folder / case, "-o", self.scratch / case)
                self.done.add((case, step[0]))
        return self.scratch / case / coil / name

    def field(self, case: str, coil: str, point: list[float]) -> float:
        """Bz per ampere of the routed wire, by the tests' own Biot-Savart."""
        return field_of(read_wire(self.file(case, coil, "wire.csv")), np.array([point]))[0, 2]


def stage_figure(runs: Runs, entry: Entry, stage: str, *keys: str) -> float:
    value = read_json(runs.file(entry["case"], entry["coil"], f"{stage}.json"))
    for key in keys:
        value = value[int(key) if key.isdigit() else key]
    return value


def torque(runs: Runs, case: str, coil: str) -> float:
    """In a uniform B0 along z, from the wire's magnetic moment."""
    wire = read_wire(runs.file(case, coil, "wire.csv"))
    return float(np.hypot(*np.cross(wire, np.roll(wire, -1, axis=0)).sum(axis=0)[:2] / 2))


def field_at_current(runs: Runs, entry: Entry, case: str) -> float:
    return runs.field(case, entry["coil"], entry["at"]) * stage_figure(runs, {**entry, "case": case}, "design", "current")


def plate_resistance(runs: Runs, entry: Entry) -> float:
    return stage_figure(runs, entry, "design", "sheet_plate_resistance")


DERIVED: dict[str, Callable[[Runs, Entry], float]] = {
    "field": lambda runs, e: runs.field(e["case"], e["coil"], e["at"]),
    "field ratio": lambda runs, e: field_at_current(runs, e, e["case"]) / field_at_current(runs, e, e["against"]),
    "torque ratio": lambda runs, e: torque(runs, e["case"], e["coil"]) / torque(runs, e["against"], e["coil"]),
    "plate power": lambda runs, e: plate_resistance(runs, e) * stage_figure(runs, e, "design", "current") ** 2,
}


def judge(entry: Entry, ours: float) -> tuple[str, Optional[bool]]:
    """The tolerance in words, and whether it holds; None for a figure that is only shown."""
    centre = entry.get("recomputed", entry.get("published"))
    about = f" of {centre:g}" if "recomputed" in entry else ""
    if "tolerance" in entry:
        return f"{100 * entry['tolerance']:g} %{about}", abs(ours / centre - 1) <= entry["tolerance"]
    if "within" in entry:
        return f"± {entry['within']:g}{about}", abs(ours - centre) <= entry["within"]
    if "least" in entry:
        return f"≥ {entry['least']:g}", ours >= entry["least"]
    if "most" in entry:
        return f"≤ {entry['most']:g}", ours <= entry["most"]
    return "", None


def verdict_of(holds: Optional[bool], reason: str) -> str:
    if holds is None:
        return "differs" if reason else "FAIL"
    return "ok" if holds else "FAIL"


def figure_row(runs: Runs, entry: Entry) -> Row:
    published, reason = entry.get("published"), entry.get("reason", "")
    shown = "" if published is None else f"{published:g}"
    take = entry["take"]
    try:
        value = DERIVED[take](runs, entry) if take in DERIVED else stage_figure(runs, entry, *take.split("."))
    except AssertionError as failure:
        return Row(entry["name"], shown, "", "", "", "FAIL", str(failure).strip().splitlines()[-1])
    ours = value * entry.get("factor", 1)
    difference = "" if published is None else (
        f"{ours - published:+.3f}" if "within" in entry else f"{100 * (ours / published - 1):+.1f} %")
    tolerance, holds = judge(entry, ours)
    return Row(entry["name"], shown, f"{ours:.4g}", difference, tolerance, verdict_of(holds, reason), reason)


def study_rows(runs: Runs, study: Entry) -> Iterator[Row]:
    """A study's trend holds if our values rank as the published ones do."""
    folder = runs.scratch / "sweep"
    done = run("coilwright", "sweep", runs.folder / study["case"], "-o", folder, "--vary", study["vary"], status=None)
    if done.returncode != 0:
        yield Row(study["name"], "", "", "", "", "FAIL", " ".join(done.stderr.split()))
        return
    points = [row["coils"][study["coil"]] for row in read_json(folder / "sweep.json")["rows"]]
    for entry in study["figures"]:
        ours = np.array([point[entry["take"]] / point.get(entry.get("over"), 1) for point in points]) * entry["factor"]
        published, reason = np.array(entry["published"]), entry.get("reason", "")
        off = ours / published - 1
        holds = None if reason else bool(spearmanr(ours, published)[0] >= LEAST_RANK_AGREEMENT)
        yield Row(f"{study['name']}: {entry['name']}", *(" ".join(f"{v:.3g}" for v in values) for values in (published, ours)),
                  f"{100 * off.min():+.0f} to {100 * off.max():+.0f} %", "" if reason else "same trend", verdict_of(holds, reason), reason)


def print_table(title: str, rows: list[Row], markdown: bool) -> None:
    reasons = list(dict.fromkeys(row.reason for row in rows if row.reason))
    lines = [Row._fields[:-1]] + [
        (*row[:-2], row.verdict + (f" ({reasons.index(row.reason) + 1})" if row.reason else "")) for row in rows]
    widths = [0 if markdown else max(len(line[i]) for line in lines) for i in range(len(lines[0]))]
    print(f"\n### {title}\n" if markdown else f"\n{title}")
    for number, line in enumerate(lines):
        cells = [cell.ljust(width) for cell, width in zip(line, widths)]
        print("| " + " | ".join(cells) + " |" if markdown else "  " + "  ".join(cells).rstrip())
        if markdown and number == 0:
            print("|---" * len(cells) + "|")
    print("\n" * bool(markdown and reasons), end="")
    for number, reason in enumerate(reasons, 1):
        print(f"{number}. {reason}" if markdown else f"  ({number}) {reason}")
    sys.stdout.flush()


def validate_folder(folder: Path, markdown: bool) -> list[Row]:
    published = read_json(folder / "published.json")
    common = {"case": "case.xml", "coil": published.get("coil")}
    with tempfile.TemporaryDirectory() as scratch:
        runs = Runs(folder, Path(scratch))
        rows = [figure_row(runs, {**common, **entry}) for entry in published.get("figures", [])]
        rows += [row for study in published.get("studies", []) for row in study_rows(runs, {**common, **study})]
    print_table(f"cases/{folder.name}: {published['title']}", rows, markdown)
    return rows


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", nargs="*", metavar="WORD")
    parser.add_argument("--markdown", action="store_true", help="only the published figures, as docs/validation.md has them")
    arguments = parser.parse_args()

    def chosen(name: str) -> bool:
        return not arguments.words or any(word in name for word in arguments.words)

    folders = [path.parent for path in sorted(CASES.glob("*/published.json")) if chosen(path.parent.name)]
    scripts = [path for path in sorted(HERE.glob("*.py"))
               if path.name != Path(__file__).name and chosen(path.stem) and not arguments.markdown]
    if not folders and not scripts:
        parser.error("no case or script has such a name")
    verdicts = [row.verdict for folder in folders for row in validate_folder(folder, arguments.markdown)]
    failed = []
    for script in scripts:
        print(f"\ntests/validate/{script.name}", flush=True)
        if subprocess.run([sys.executable, script], check=False).returncode != 0:
            failed.append(script.name)
    print(f"\n{verdicts.count('ok')} figures hold, {verdicts.count('differs')} differ for a stated reason, and "
          f"{verdicts.count('FAIL')} fail." + (f" These scripts fail: {', '.join(failed)}." if failed else ""))
    return 1 if "FAIL" in verdicts or failed else 0


if __name__ == "__main__":
    sys.exit(main())
