"""Cases for the FEM's tests, and the closed forms that they are held against."""
import numpy as np
from scipy.special import ellipe, ellipk

from support import InFolder, read_json, run

MU0 = 4e-7 * np.pi
DIAMETER = 2e-3
DRAFT = '<fem accuracy="draft"/>'


class FemTest(InFolder):
    def assert_covered(self, value, estimate, exact, share):
        self.assert_close(value, exact, share)
        self.assertLessEqual(abs(value - exact), estimate)

    def assert_figure(self, figures, key, exact, share):
        self.assert_covered(figures[key], figures[key + "_error"], exact, share)

    def assert_field(self, field, estimates, exact, limit):
        misses = np.linalg.norm(field - exact, axis=1)
        self.assertLess(misses.max(), limit)
        self.assertLessEqual((misses / estimates).max(), 1)


def ring(radius, height=0.0, corners=360):
    """A polygon with the circle's area, which has its field and inductance to a few parts in a million."""
    angles = 2 * np.pi * np.arange(corners) / corners
    outer = radius * np.sqrt(angles[1] / np.sin(angles[1]))
    return np.column_stack([outer * np.cos(angles), outer * np.sin(angles), np.full(corners, height)])


def write_case(folder, coils, rest="", target=""):
    """`coils` gives each name its closed loops; the first coil gets the target. The wires go where the route
    step would put them."""
    text = '<case version="1" name="test" b0="z">\n'
    for name, loops in coils.items():
        (folder / "out" / name).mkdir(parents=True, exist_ok=True)
        rows = [(*point, k) for k, loop in enumerate(loops) for point in (*loop, loop[0])]
        np.savetxt(folder / "out" / name / "wire.csv", rows, "%.10g", ",", header="x,y,z,loop", comments="")
        text += (f'<coil name="{name}">{target}<winding file="out/{name}/wire.csv">'
                 f'<round diameter="{DIAMETER} m"/></winding></coil>\n')
        target = ""
    (folder / "case.xml").write_text(f"{text}{rest}\n</case>\n", encoding="utf-8")


def mesh(folder, **options):
    return run("coilwright-mesh", "volume", folder / "case.xml", "-o", folder / "out", **options)


def fem(folder, *arguments, **options):
    return run("coilwright-fem", folder / "case.xml", "-o", folder / "out", *arguments, **options)


def result_of(folder):
    return read_json(folder / "out" / "fem" / "fem.json")


def solve(folder, coils, rest="", target=""):
    write_case(folder, coils, rest, target)
    mesh(folder)
    fem(folder)
    return result_of(folder)


def read_map(folder, coil, name):
    """Points, field and error estimate, without the points that are marked as smeared."""
    rows = np.loadtxt(folder / "out" / coil / f"field-{name}.csv", delimiter=",", skiprows=1)
    rows = rows[rows[:, 7] == 0]
    return rows[:, :3], rows[:, 3:6], rows[:, 6]


def loop_inductance(radius):
    """Of round wire at DC."""
    return MU0 * radius * (np.log(16 * radius / DIAMETER) - 1.75)


def loop_mutual(first, second, distance):
    """Maxwell's formula for coaxial circles."""
    m = 4 * first * second / ((first + second) ** 2 + distance**2)
    return MU0 * np.sqrt(first * second / m) * ((2 - m) * ellipk(m) - 2 * ellipe(m))


def loop_field(radius, height, points):
    """T/A of a circle about the z axis."""
    rho, z = np.maximum(np.hypot(points[:, 0], points[:, 1]), 1e-7), points[:, 2] - height
    far, near = (radius + rho) ** 2 + z**2, (radius - rho) ** 2 + z**2
    k, e = ellipk(1 - near / far), ellipe(1 - near / far)
    scale = MU0 / (2 * np.pi * np.sqrt(far))
    radial = scale * z / rho * ((radius**2 + rho**2 + z**2) / near * e - k)
    axial = scale * ((radius**2 - rho**2 - z**2) / near * e + k)
    return np.column_stack([radial * points[:, 0] / rho, radial * points[:, 1] / rho, axial])


def polygon_mutual(first, second):
    """Neumann's sum for polygons whose sides are short beside their distance."""
    steps = [np.roll(loop, -1, axis=0) - loop for loop in (first, second)]
    distances = np.linalg.norm((first + steps[0] / 2)[:, None] - (second + steps[1] / 2), axis=2)
    return 1e-7 * np.sum(steps[0] @ steps[1].T / distances)


def field_in_sphere(loop_radius, mu, outer, inner, z):
    """Bz on the axis of a permeable sphere, or of a shell's cavity, at the centre of a loop. Each degree n of
    the loop's scalar potential has its own factor, from the continuity of potential and flux."""
    field, coefficient = np.zeros_like(z), 1.0
    for n in range(1, 60, 2):
        if inner:
            factor = (2 * n + 1) ** 2 * mu / ((n * mu + n + 1) * ((n + 1) * mu + n)
                                              - n * (n + 1) * (mu - 1) ** 2 * (inner / outer) ** (2 * n + 1))
        else:
            factor = (2 * n + 1) * mu / (n * mu + n + 1)
        field += factor * coefficient * (z / loop_radius) ** (n - 1)
        coefficient *= -(n + 2) / (n + 1)
    return MU0 / (2 * loop_radius) * field
