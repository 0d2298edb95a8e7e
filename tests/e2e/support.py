"""What the end-to-end tests share: running the programs, and measuring a wire without them."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from scipy.spatial import cKDTree

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("COILWRIGHT_BIN", ROOT / "build" / "bin"))
CASES = ROOT / "cases"


def run(program, *arguments, status=0, **options):
    """Runs one of our programs and insists on its exit status (any, if that is None)."""
    done = subprocess.run([BIN / program, *map(str, arguments)], capture_output=True, text=True,
                          errors="replace", stdin=subprocess.DEVNULL, **options)
    if status is not None and done.returncode != status:
        raise AssertionError(f"{program} {arguments} exited {done.returncode}, not {status}:\n"
                             f"{done.stdout}{done.stderr}")
    return done


def run_to_wire(case, folder):
    """The stages up to the routed wire, each on its own."""
    run("coilwright-mesh", "surface", case, "-o", folder)
    run("coilwright-design", case, "-o", folder)
    run("coilwright-cam", "route", case, "-o", folder)


def read_json(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def read_wire(path):
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1, 2))


class InFolder(unittest.TestCase):
    """Gives each test an empty folder."""

    def setUp(self):
        holder = tempfile.TemporaryDirectory()
        self.addCleanup(holder.cleanup)
        self.folder = Path(holder.name)

    def write(self, name, text):
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    def assert_close(self, value, expected, relative):
        self.assertAlmostEqual(value, expected, delta=abs(expected) * relative)


def sphere_points(radius, count=1500, seed=1):
    """Random points, so not those on which the product holds its limits."""
    directions = np.random.default_rng(seed).normal(size=(count, 3))
    return radius * directions / np.linalg.norm(directions, axis=1, keepdims=True)


def field_of(loop, points):
    """T/A of a path closed by a straight piece, from the angles that each segment subtends."""
    step = np.roll(loop, -1, axis=0) - loop
    length = np.linalg.norm(step, axis=1)
    loop, tangent, length = loop[length > 0], step[length > 0] / length[length > 0, None], length[length > 0]
    field = []
    for point in points:
        offset = point - loop
        along = np.einsum("ij,ij->i", offset, tangent)
        around = np.cross(tangent, offset)
        square = np.maximum(np.einsum("ij,ij->i", around, around), 1e-24)
        cosines = along / np.sqrt(square + along**2) - (along - length) / np.sqrt(square + (along - length) ** 2)
        field.append(1e-7 * (cosines / square) @ around)
    return np.array(field)


def efficiency_and_error(field, target):
    efficiency = np.linalg.lstsq(target[:, None], field, rcond=None)[0][0]
    return efficiency, np.max(np.abs(field / efficiency - target)) / np.max(np.abs(target))


def resample(path, step):
    """Points at equal distances along an open path, and those distances."""
    along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))])
    places = np.linspace(0, along[-1], int(along[-1] / step) + 2)
    return np.column_stack([np.interp(places, along, column) for column in path.T]), places


def closest_approach(path, diameter):
    """The least centre distance between stretches more than two diameters apart along the wire."""
    points, places = resample(path, diameter / 6)
    pairs = cKDTree(points).query_pairs(1.5 * diameter, output_type="ndarray")
    pairs = pairs[np.abs(places[pairs[:, 0]] - places[pairs[:, 1]]) > 2 * diameter]
    return np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1).min(initial=1.5 * diameter)
