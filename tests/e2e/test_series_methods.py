"""The Fourier, polar and minimum-inductance methods, against each other, the papers, and the routed wire."""
import unittest

import meshio
import numpy as np

from support import (CASES, InFolder, efficiency_and_error, field_of, read_json, read_wire, run, run_to_wire,
                     sphere_points)
from test_surface import grid, tube

CYLINDER = '<cylinder axis="z" radius="0.15 m" length="0.6 m" nodes="1000"/>'
DISCS = '<biplanar normal="z" gap="0.2 m" nodes="2000"><disc radius="0.25 m"/></biplanar>'
PLANES = '<biplanar normal="z" gap="0.2 m"><unbounded/></biplanar>'
SPHERE = '<sphere radius="60 mm"/>'


class MethodTest(InFolder):
    def case(self, former, design, field="x", b0="z", region=SPHERE, winding='turns="12"', wire="0.5 mm", more=""):
        target = f'<target field="{field}" strength="10 mT/m{"^2" * (len(field) > 1)}">{region}</target>' if field else ""
        return self.write("case.xml", f"""<case version="1" name="c" b0="{b0}"><coil name="c">{former}{target}{more}
            {f"<design {design}/>" if design else ""}<winding {winding}><round diameter="{wire}"/></winding></coil></case>""")

    def design(self, *arguments, status=0, **options):
        case = self.case(*arguments, **options)
        run("coilwright-mesh", "surface", case, "-o", self.folder)
        done = run("coilwright-design", case, "-o", self.folder, status=status)
        return done.stderr if status else read_json(self.folder / "c" / "design.json")

    def wire(self, case, coil="c"):
        run_to_wire(case, self.folder)
        return read_wire(self.folder / coil / "wire.csv")


class MethodsAgree(MethodTest):
    """A series is part of what the mesh's nodes can do, so its least energy is a little higher, never lower."""

    def assert_near_the_best(self, method, former, excess, **problem):
        series, nodal = (self.design(former, f'method="{name}" max-error="3 %"', **problem) for name in (method, "bem"))
        self.assertGreater(series["sheet_energy"] / nodal["sheet_energy"], 0.999, problem)
        self.assertLess(series["sheet_energy"] / nodal["sheet_energy"], 1 + excess, problem)

    def test_fourier_and_boundary_elements(self):
        for problem in [{"field": "y"}, {"field": "z"}, {"field": "xy"}, {"field": "z", "b0": "y"},
                        {"field": "x", "b0": "x"}, {"region": '<sphere radius="60 mm" centre="0 0 0.1 m"/>'}]:
            self.assert_near_the_best("fourier", CYLINDER, 0.05, **problem)

    def test_polar_and_boundary_elements(self):
        for problem in [{"field": "y"}, {"field": "z"}, {"field": "x2-y2"}, {"field": "z", "b0": "x"}]:
            self.assert_near_the_best("polar", DISCS, 0.05, **problem)

    def test_unbounded_planes_and_large_plates(self):
        """Images in closed form, boundary elements and dipoles have no formula in common."""
        plates = '<biplanar normal="z" gap="0.2 m" nodes="2178"><rectangle width="0.7 m" height="0.7 m"/></biplanar>'
        for problem in [{"field": "x"}, {"field": "z", "b0": "x"}]:
            limit = 'max-error="5 %" solver="tikhonov"'
            planes = self.design(PLANES, 'method="min-inductance" max-error="5 %"', **problem)
            for method in "bem", "emdm":
                finite = self.design(plates, f'method="{method}" {limit}', **problem)
                self.assert_close(finite["sheet_energy"], planes["sheet_energy"], 0.05)


class PublishedCoils(MethodTest):
    def test_insert_has_its_energy_and_its_points(self):
        wire = self.wire(CASES / "insert-y" / "case.xml", "y")
        design = read_json(self.folder / "y" / "design.json")
        self.assert_close(design["sheet_energy"], 12.885, 0.01)
        points = np.array([[0, 0.02, 0], [0, -0.125, 0], [-0.125, 0.02, 0], [0, 0.02, -0.125]])
        np.testing.assert_allclose(field_of(wire, points)[:, 2] * design["current"], [8e-4, -4.5e-3, 6.4e-4, 6.4e-4], rtol=0.03)

    def test_shielded_wire_meets_both_limits(self):
        wire = self.wire(CASES / "shielded-z" / "case.xml", "z")
        points = sphere_points(0.225, 400)
        efficiency, error = efficiency_and_error(field_of(wire, points)[:, 2], points[:, 2])
        self.assertLess(error, 0.051)
        turn, z = np.random.default_rng(2).uniform(-1, 1, (2, 400))
        wall = np.column_stack([0.55 * np.cos(np.pi * turn), 0.55 * np.sin(np.pi * turn), 0.8 * z])
        self.assertLess(np.linalg.norm(field_of(wire, wall), axis=1).max() * 0.03 / efficiency, 5.1e-4)
        self.assertGreater(efficiency, 0)

    def test_polar_test_lines_match_the_wire(self):
        wire = self.wire(CASES / "round-plates" / "case.xml", "x")
        design = read_json(self.folder / "x" / "design.json")
        points = np.array([(x, y, z) for z in range(0, 75, 15) for y in np.arange(5) * np.sqrt(75**2 - z**2) / 5
                           for x in range(1, 76) if x * x + y * y + z * z <= 75**2 + 1e-6]) / 1000
        self.assertEqual(design["test_lines"]["points"], len(points))
        far = points[points[:, 0] > 0.005][::5]  # nearer to the middle, the leads' field counts for much
        off = np.abs(field_of(wire, far)[:, 2] * design["current"] / (0.025 * far[:, 0]) - 1)
        self.assert_close(design["test_lines"]["mean_nonlinearity"], off.mean(), 0.1)


class Growth(MethodTest):
    def test_untrimmed_turns_grow_until_the_contours_meet_the_limit(self):
        design = self.design(CYLINDER, 'method="fourier" minimize="smoothness" max-error="0.5 %"', "z", winding='trim="no"')
        self.assertLessEqual(design["contour_max_error"], 0.005)
        self.assertGreater(design["terms"], 1)

    def test_a_limit_out_of_reach_is_named_with_the_best(self):
        message = self.design(CYLINDER, 'method="fourier" minimize="power" max-error="0.01 %" max-terms="2"', status=1)
        self.assertRegex(message, r"max-error.* \d[.\d]* %.*with 2 terms")
        message = self.design(CYLINDER, 'method="fourier" lambda="1e-16" max-error="0.3 %"', "z", winding='trim="no"', wire="30 mm", status=1)
        self.assertRegex(message, r"the best contours .* error of \d")

    def test_misuse_is_named(self):
        point = '<point at="{} mm" value="1 mT"/>'.format
        for former, design, region, words in [
                (DISCS, 'method="fourier"', SPHERE, "only cylinders"),
                (CYLINDER, 'method="polar"', SPHERE, "only discs"),
                (CYLINDER, 'method="fourier" terms="50"', SPHERE, "times the nodes"),
                (DISCS, 'method="min-inductance"', SPHERE, "<unbounded/>"),
                (PLANES, 'method="min-inductance"', SPHERE, "needs <point>s"),
                (PLANES, 'method="min-inductance"', SPHERE + point("0 10 0"), "mirror images, ask for both"),
                (PLANES, 'method="min-inductance"', SPHERE + point("10 0 120"), "between the planes")]:
            self.assertIn(words, self.design(former, design, region=region, status=2))


class AnySize(MethodTest):
    def test_defaults_serve_30_mm_and_2_m(self):
        formers = {"fourier": '<cylinder axis="z" radius="{half} m" length="{double} m"/>',
                   "polar": '<biplanar normal="z" gap="{half} m"><disc radius="{half} m"/></biplanar>',
                   "min-inductance": '<biplanar normal="z" gap="{half} m"><unbounded/></biplanar>'}
        for method, former in formers.items():
            for size, diameter in (0.03, "0.2 mm"), (2, "4 mm"):
                wire = self.wire(self.case(former.format(half=size / 2, double=2 * size), f'method="{method}" max-error="5 %"',
                                           region=f'<sphere radius="{0.15 * size} m"/>', winding="", wire=diameter))
                points = sphere_points(0.15 * size, 400)
                efficiency, error = efficiency_and_error(field_of(wire, points)[:, 2], points[:, 0])
                self.assertGreater(efficiency, 0)
                self.assertLess(error, 0.054, (method, size))  # 400 random points misjudge the efficiency a little


class UsersFilesToWire(MethodTest):
    def test_elliptic_former_from_stl(self):
        nodes, triangles = tube(150, 110, 500, 90, 1)
        meshio.write_points_cells(self.folder / "a.stl", nodes, [("triangle", triangles)])
        wire = self.wire(self.case('<surface file="a.stl" unit="mm" nodes="900"/>', 'max-error="3 %"', "y", wire="1.5 mm"))
        points = sphere_points(0.06, 3000)
        efficiency, error = efficiency_and_error(field_of(wire, points)[:, 2], points[:, 1])
        self.assertGreater(efficiency, 0)
        self.assertLess(error, 0.031)

    def test_stream_function_of_a_solenoid(self):
        """Ten turns over 0.2 m at a radius of 0.1 m make mu0 N / sqrt(l² + d²) at the centre."""
        points, triangles = grid(lambda u, v: (0.1 * np.cos(2 * np.pi * u), 0.1 * np.sin(2 * np.pi * u), 0.2 * v - 0.1), 48, 20)
        meshio.write_points_cells(self.folder / "a.vtk", points, [("triangle", triangles)], {"psi": -points[:, 2]})
        former, expected = '<stream-function file="a.vtk" unit="m"/>', 4e-7 * np.pi * 10 / np.hypot(0.2, 0.2)
        wire = self.wire(self.case(former, "", field="", winding='turns="10"'))
        self.assert_close(field_of(wire, np.zeros((1, 3)))[0, 2], -expected, 0.005)

        (self.folder / "c" / "stream.json").rename(self.folder / "own.json")
        target = '<target field="z0"><sphere radius="10 mm"/></target>'
        wire = self.wire(self.case('<stream-function file="own.json"/>', "", field="", winding="", more=target))
        self.assert_close(field_of(wire, np.zeros((1, 3)))[0, 2], expected, 0.005)


if __name__ == "__main__":
    unittest.main()
