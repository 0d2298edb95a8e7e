#!/usr/bin/python3
"""Plant building faults in simulated scans with 0.5 % noise, and count how often the diagnosis finds them.

    fault_trials.py [--trials N] [--seed N] [COIL...]

A trial counts if its fault changes the field by more than the noise, in rms over the scan. It is a hit if the
first explanation is of the planted kind, or is a reversal where the planted mirror image has the same field.
A turn that loses a part of its current is also hit by "a turn is missing or shorted out".
A sound coil is faulted if the finding or the first explanation is any other.
The exit status is 1 if a fault is hit in under 9 of 10 trials, or a sound coil faulted in over 1 of 20.
"""
import argparse
import sys
import tempfile
from pathlib import Path
from typing import Callable, Iterator, NamedTuple

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from simulated_build import PLATES, Coil, Planted, ball_points, posed_readings, write_scan  # noqa: E402
from support import read_json, run  # noqa: E402

NOISE = 0.005  # of the peak
MOST_DRAWS = 30  # for each trial

CYLINDERS = """<case version="1" name="cylinders" b0="z">
  <coil name="coil">
    <cylinder axis="z" radius="110 mm" length="440 mm"/>
    <cylinder axis="z" radius="150 mm" length="520 mm" role="shield"/>
    <target field="{field}" strength="10 mT/m"><sphere radius="60 mm"/></target>
    <stray max="50 uT"><cylinder axis="z" radius="200 mm" length="600 mm"/></stray>
    <design method="fourier" minimize="energy" max-error="5 %"/>
    <winding turns="20"><round diameter="2 mm"/></winding>
    {measured}
  </coil>
</case>"""

WHOLE_BODY = """<case version="1" name="whole-body" b0="z">
  <coil name="coil">
    <biplanar normal="z" gap="717 mm"><rectangle width="1.18 m" height="1.18 m"/></biplanar>
    <target field="{field}"><sphere radius="150 mm"/></target>
    <design method="emdm" cells="40" minimize="energy" max-error="1 %"/>
    <winding turns="16"><round diameter="2.59 mm"/></winding>
    {measured}
  </coil>
</case>"""

# The case, its field, and the radius of the scan in metres.
COILS = {"plates-x": (PLATES, "x", 0.06), "plates-z": (PLATES, "z", 0.06), "plates-xy": (PLATES, "xy", 0.06),
         "cylinders-x": (CYLINDERS, "x", 0.06), "whole-body-x": (WHOLE_BODY, "x", 0.15)}

Random = np.random.Generator


def signed(random: Random, least: float, most: float) -> float:
    return random.choice([-1, 1]) * random.uniform(least, most)


FAULTS: dict[str, Callable[[Coil, Random], Planted]] = {
    "polarity": lambda coil, random: coil.polarity(),
    "reversed": lambda coil, random: coil.reversed(random.integers(2)),
    "mirrored": lambda coil, random: coil.mirrored(random.integers(2), random.choice(["u", "v"])),
    "rotated": lambda coil, random: coil.rotated(random.integers(2), signed(random, 0.01, 0.15)),
    "shifted": lambda coil, random: coil.shifted(random.integers(2), coil.width * random.uniform(0.003, 0.03),
                                                 random.uniform(0, 2 * np.pi)),
    "gap": lambda coil, random: coil.gap(coil.width * signed(random, 0.003, 0.025)),
    "turn-missing": lambda coil, random: coil.weakened(random.integers(len(coil.turns)), 1),
    "turn-shorted": lambda coil, random: coil.weakened(random.integers(len(coil.turns)), random.uniform(0.3, 0.7)),
}


class Outcome(NamedTuple):
    fault: str
    trials: int
    hits: int
    misses: list[str]

    def passes(self) -> bool:
        return self.hits >= (0.95 if self.fault.startswith("sound") else 0.9) * self.trials


class Bench:
    def __init__(self, folder: Path, case: str, field: str, radius: float, seed: int) -> None:
        self.folder, self.case, self.field, self.radius = folder, case, field, radius
        self.random = np.random.default_rng(seed)
        path = self.write_case("")
        for step in ["coilwright-mesh", "surface"], ["coilwright-design"], ["coilwright-cam", "route"]:
            run(*step, path, "-o", folder / "out", status=None)  # a coil that misses a limit serves as well
        self.coil = Coil(folder / "out" / "coil")
        self.points = ball_points(radius)
        self.sound = self.coil.field(self.points)[:, 2]
        self.noise = NOISE * np.abs(self.sound).max()

    def write_case(self, measured: str) -> Path:
        path = self.folder / "case.xml"
        path.write_text(self.case.format(field=self.field, measured=measured))
        return path

    def diagnose(self, readings: np.ndarray) -> dict:
        noisy = readings + self.random.normal(0, self.noise, len(readings))
        scan = write_scan(self.folder / "scan.csv", self.points, noisy)
        run("coilwright-compare", self.write_case(f"<measured>{scan}</measured>"), "-o", self.folder / "out")
        return read_json(self.folder / "out" / "coil" / "compare.json")["scans"][0]

    def differs(self, first: np.ndarray, second: np.ndarray) -> bool:
        return np.sqrt(np.mean((first - second) ** 2)) > self.noise

    def plant(self, fault: str, trials: int) -> Outcome:
        counted, misses = 0, []
        for draw in range(MOST_DRAWS * trials):
            if counted == trials or (counted == 0 and draw == MOST_DRAWS):
                break
            planted = FAULTS[fault](self.coil, self.random)
            readings = self.sound + planted.field(self.points)[:, 2]
            if not self.differs(readings, self.sound):
                continue
            counted += 1
            first = self.diagnose(readings)["diagnosis"][0]
            if first["kind"] == "reversed" and fault == "mirrored" and first["part"] == planted.part:
                part = [part["name"] for part in self.coil.parts].index(planted.part)
                if not self.differs(readings, self.sound + self.coil.reversed(part).field(self.points)[:, 2]):
                    continue
            if first["kind"] != fault and (fault, first["kind"]) != ("turn-shorted", "turn-missing"):
                misses.append(f"{planted.part} {planted.size:.3g} read as: {first['text']}")
        return Outcome(fault, counted, counted - len(misses), misses)

    def sound_coil(self, trials: int, careless: bool) -> Outcome:
        """A careless scan is off by the default uncertainties: 1 % of its radius, 0.5 degrees, 0.2 % in gain."""
        misses = []
        for _ in range(trials):
            readings = self.sound
            if careless:
                shift, turn = self.random.normal(0, 0.01 * self.radius, 3), self.random.normal(0, np.radians(0.5), 3)
                readings = posed_readings(self.coil.field, self.points, shift, turn) * self.random.normal(1, 0.002)
            scan = self.diagnose(readings)
            if scan["finding"] != "sound" or scan["diagnosis"][0]["kind"] != "sound":
                misses.append(scan["summary"])
        return Outcome("sound, probe off" if careless else "sound", trials, trials - len(misses), misses)


def outcomes(name: str, trials: int, seed: int) -> Iterator[Outcome]:
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), *COILS[name], seed)
        for fault in FAULTS:
            if fault != "gap" or not name.startswith("cylinders"):
                yield bench.plant(fault, trials)
        for careless in False, True:
            yield bench.sound_coil(2 * trials, careless)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("coils", nargs="*", help=", ".join(COILS))
    parser.add_argument("--trials", type=int, default=10)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    good = True
    for name in arguments.coils or COILS:
        for outcome in outcomes(name, arguments.trials, arguments.seed):
            count = f"{outcome.hits} of {outcome.trials}" if outcome.trials else "never beyond the noise"
            print(f"{name:12} {outcome.fault:17} {count}{'' if outcome.passes() else '  MISSED'}", flush=True)
            for miss in outcome.misses:
                print(f"{'':14}{miss}")
            good = good and outcome.passes()
    return 0 if good else 1


if __name__ == "__main__":
    sys.exit(main())
