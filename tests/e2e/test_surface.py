"""The surface step on described formers and on users' files, judged with NumPy; meshio writes the files."""
import contextlib
import io
import shutil
import unittest

import meshio
import numpy as np
from scipy.spatial import Delaunay, cKDTree

from support import ROOT, InFolder, read_json, run

CASE = """<case version="1" name="c" b0="z"><coil name="c">{}
<target field="x"><sphere radius="10 mm"/></target>{}<winding turns="8"><round diameter="1 mm"/></winding>
</coil></case>"""


def grid(place, columns, rows):
    """Triangles over the unit square, mapped into space by place(u, v)."""
    u, v = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1))
    first = (np.arange(rows)[:, None] * (columns + 1) + np.arange(columns)).reshape(-1, 1)
    triangles = np.vstack([first + [0, 1, columns + 2], first + [0, columns + 2, columns + 1]])
    return np.column_stack(np.broadcast_arrays(*place(u.ravel(), v.ravel()))).astype(float), triangles


def tube(a, b, length, columns, rows):
    return grid(lambda u, v: (a * np.cos(2 * np.pi * u), b * np.sin(2 * np.pi * u), length * (v - 0.5)), columns, rows)


def ball(radius, columns, rows):
    """With a row of empty triangles at each pole."""
    return grid(lambda u, v: (radius * np.sin(np.pi * v) * np.cos(2 * np.pi * u),
                              radius * np.sin(np.pi * v) * np.sin(2 * np.pi * u), radius * np.cos(np.pi * v)),
                columns, rows)


def holed_plate(holes):
    """A 400 mm square with no inner nodes, as CAD exports it."""
    turn = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    flat = np.vstack([[[-200, -200], [200, -200], [200, 200], [-200, 200]]] +
                     [np.column_stack([x + r * np.cos(turn), y + r * np.sin(turn)]) for x, y, r in holes])
    triangles = Delaunay(flat).simplices
    rim = np.where(triangles < 4, -1, (triangles - 4) // 72)
    return np.column_stack([flat, np.full(len(flat), 50.0)]), triangles[np.ptp(rim, axis=1) > 0]


class Mesh:
    def __init__(self, path):
        document = read_json(path)
        self.parts, self.nodes = document["parts"], np.array(document["nodes"])
        self.psi = np.array(document.get("psi", []))
        self.triangles = np.array(document["triangles"])[:, :3]
        corners = self.nodes[self.triangles]
        self.centres = corners.mean(axis=1)
        self.sides = np.roll(corners, -1, axis=1) - corners
        self.areas = np.cross(self.sides[:, 0], self.sides[:, 1]) / 2
        self.area = np.linalg.norm(self.areas, axis=1).sum()
        self.edges = [(t[k], t[(k + 1) % 3]) for t in self.triangles.tolist() for k in range(3)]
        self.euler = len(self.nodes) - len({frozenset(e) for e in self.edges}) + len(self.triangles)

    def least_angle(self):
        unit = self.sides / np.linalg.norm(self.sides, axis=2, keepdims=True)
        return np.degrees(np.arccos(-(unit * np.roll(unit, 1, axis=1)).sum(axis=2).min()))

    def currents(self):
        """grad(psi) × normal, times the area, for each triangle."""
        return np.einsum("tk,tkj->tj", self.psi[self.triangles], np.roll(self.sides, -1, axis=1)) / 2


class SurfaceTest(InFolder):
    def run_surface(self, former, design='<design method="bem"/>', status=0):
        case = self.write("case.xml", CASE.format(former, "" if "<stream" in former else design))
        return run("coilwright-mesh", "surface", case, "-o", self.folder, status=status).stderr

    def mesh(self, former, name="surface.json", **options):
        self.messages = self.run_surface(former, **options)
        mesh = Mesh(self.folder / "c" / name)
        self.assertEqual(len(set(mesh.edges)), len(mesh.edges), "an edge is run twice in one direction")
        return mesh

    def refused(self, former, *words):
        message = self.run_surface(former, status=2)
        for word in words:
            self.assertIn(word, message)
        self.assertFalse((self.folder / "c" / "surface.json").exists())

    def save(self, name, points, triangles, more="", element="surface", values=None, **options):
        with contextlib.redirect_stderr(io.StringIO()):  # meshio's advice on its own formats
            meshio.write(self.folder / name, meshio.Mesh(points, [("triangle", triangles)], values), **options)
        return f'<{element} file="{name}" unit="mm" {more}/>'


class DescribedFormers(SurfaceTest):
    def assert_mirror_symmetric(self, mesh):
        for axis in range(3):
            mirrored = mesh.centres * np.where(np.arange(3) == axis, -1, 1)
            self.assertLess(cKDTree(mesh.centres).query(mirrored)[0].max(), 1e-9)

    def test_pair_of_plates(self):
        mesh = self.mesh('<biplanar normal="y" gap="0.5 m" nodes="2178"><rectangle width="1 m" height="1 m"/></biplanar>')
        self.assertEqual(len(mesh.nodes), 2178)
        np.testing.assert_allclose(mesh.areas.sum(axis=0), [0, 2, 0], atol=1e-9)
        self.assertEqual([(p["name"], p["origin"][1], p["open_side"]) for p in mesh.parts],
                         [("upper", 0.25, -1), ("lower", -0.25, 1)])
        self.assert_mirror_symmetric(mesh)

    def test_dipole_cells_set_the_grid(self):
        mesh = self.mesh('<plate normal="z"><rectangle width="1 m" height="2 m" width-axis="y"/></plate>',
                         design='<design method="emdm" cells="20"/>')
        self.assertEqual(len(mesh.nodes), 11 * 21)
        np.testing.assert_allclose(np.ptp(mesh.nodes, axis=0), [2, 1, 0], atol=1e-9)

    def test_disc_and_annulus(self):
        for inner, euler in (0, 2), (0.002, 0), (0.1, 0):
            mesh = self.mesh(f'<biplanar normal="x" gap="0.2 m"><disc radius="0.25 m" inner-radius="{inner} m"/></biplanar>')
            self.assertEqual(mesh.euler, euler)
            self.assertGreater(mesh.areas[:, 0].min(), 0)
            self.assert_close(mesh.area, 2 * np.pi * (0.25**2 - inner**2), 0.002)
            self.assert_close(len(mesh.nodes), 2178, 0.05)
            self.assert_mirror_symmetric(mesh)

    def test_cylinders_face_outward(self):
        self.assert_mirror_symmetric(self.mesh('<cylinder axis="x" radius="15 mm" length="60 mm"/>'))
        mesh = self.mesh('<cylinder axis="1 2 2" radius="1 m" length="3 m" centre="1 0 2 m"/>')
        radial = np.cross(np.cross([1, 2, 2], mesh.centres - [1, 0, 2]), [1, 2, 2]) / 9
        self.assert_close((radial * mesh.areas).sum(), 6 * np.pi, 0.005)
        self.assertEqual(mesh.euler, 0)

    def test_formers_that_meet_are_refused(self):
        first = '<cylinder axis="z" radius="0.2 m" length="1 m"/>'
        self.refused(first + '<cylinder axis="z" radius="0.2 m" length="0.7 m" role="shield"/>', '"shield"', "meet at")
        self.refused(first + '<plate normal="z" centre="0 0 0.1 m"><disc radius="0.3 m"/></plate>', ", 100) mm")
        self.refused(2 * '<plate normal="z"><disc radius="0.3 m"/></plate>', '"plate-2"')


class UsersSurfaces(SurfaceTest):
    def test_every_format_gives_the_same_mesh(self):
        points, triangles = tube(100, 70, 300, 24, 6)
        formats = [("a.stl", {"binary": False}), ("b.STL", {"binary": True, "file_format": "stl"}), ("c.obj", {})]
        for binary in False, True:
            formats += [("d.msh", {"file_format": kind, "binary": binary}) for kind in ("gmsh", "gmsh22")]
            formats += [("e.vtk", {"file_format": kind, "binary": binary}) for kind in ("vtk42", "vtk51")]
        for name, options in formats + [("f.vtu", {"binary": False})]:
            with self.subTest(name=name, **options):
                mesh = self.mesh(self.save(name, points, triangles, 'remesh="no"', **options))
                self.assertEqual((len(mesh.nodes), mesh.euler), (24 * 7, 0))
                np.testing.assert_allclose(mesh.centres, points[triangles].mean(axis=1) / 1000, atol=1e-8)
                whole = (self.folder / name).read_bytes()
                (self.folder / name).write_bytes(whole[: len(whole) * 9 // 10].rstrip(b"0123456789 \n"))
                if name != "c.obj":
                    self.refused(f'<surface file="{name}" unit="mm"/>', name)

    def test_slivers_become_even_triangles_on_the_surface(self):
        mesh = self.mesh(self.save("a.stl", *tube(150, 100, 500, 360, 1)))
        self.assert_close(len(mesh.nodes), 2000, 0.2)
        self.assertGreater(mesh.least_angle(), 20)
        np.testing.assert_allclose(np.hypot(mesh.nodes[:, 0] / 0.15, mesh.nodes[:, 1] / 0.1), 1, atol=2e-3)
        self.assert_close(mesh.area, 0.793272 * 0.5, 0.003)  # the ellipse's perimeter, from E(e)
        self.assertEqual(mesh.euler, 0)

    def test_tube_thinner_than_a_triangle_stays_round(self):
        mesh = self.mesh(self.save("a.stl", *tube(5, 4, 1000, 40, 1), 'nodes="400"'))
        self.assertEqual(mesh.euler, 0)
        self.assert_close(mesh.area, 0.028362, 0.03)
        self.assertLess(len(mesh.nodes), 6000)

    def test_closed_surface_is_mended_and_coarsened(self):
        points, triangles = ball(100, 160, 80)
        turned = np.random.default_rng(1).random(len(triangles)) < 0.3
        triangles[turned] = triangles[turned, ::-1]
        mesh = self.mesh(self.save("a.stl", points, np.vstack([triangles, triangles[500:510]]), 'nodes="1000"', binary=True))
        self.assertEqual(mesh.euler, 2)
        self.assert_close(len(mesh.nodes), 1000, 0.2)
        self.assertGreater(mesh.least_angle(), 20)
        self.assert_close((mesh.centres * mesh.areas).sum() / 3, 4 / 3 * np.pi * 1e-3, 0.01)
        self.assertIn("330 empty or repeated", self.messages)

    def test_holes_and_corners_stay(self):
        mesh = self.mesh(self.save("a.obj", *holed_plate([(0, 0, 60), (150, 140, 5)])))
        self.assertEqual(mesh.euler, -1)
        self.assert_close(mesh.area, 0.16 - np.pi * (0.06**2 + 0.005**2), 0.002)
        self.assertGreater(mesh.least_angle(), 12)
        self.assertGreater(np.hypot(mesh.nodes[:, 0] - 0.15, mesh.nodes[:, 1] - 0.14).min(), 0.0049)
        self.assertEqual(mesh.parts[0]["w"][2] * mesh.parts[0]["open_side"], -1)

    def test_plates_and_cylinders_are_recognised(self):
        shell, square = tube(100, 100, 300, 48, 1), grid(lambda u, v: (80 * u, -10, 50 * v), 1, 1)
        ring = grid(lambda u, v: ((20 + 30 * v) * np.cos(2 * np.pi * u), (20 + 30 * v) * np.sin(2 * np.pi * u), 200), 40, 1)
        points = np.vstack([shell[0], square[0], ring[0]])
        triangles = np.vstack([shell[1][:, ::-1], square[1] + len(shell[0]), ring[1] + len(shell[0]) + 4])
        parts = self.mesh(self.save("a.stl", points, triangles, 'shift="0 0 1 m"', binary=True)).parts
        self.assertEqual([p["shape"] for p in parts], ["cylinder", "rectangle", "disc"])
        np.testing.assert_allclose([parts[0]["radius"], parts[0]["length"], parts[1]["width"], parts[1]["height"],
                                    parts[2]["inner_radius"], parts[2]["radius"], *parts[1]["origin"]],
                                   [0.1, 0.3, 0.05, 0.08, 0.02, 0.05, 0.04, -0.01, 1.025], atol=1e-7)
        self.assertEqual(self.mesh(self.save("a.stl", *tube(100, 100, 300, 8, 1))).parts[0]["shape"], "mesh")

    def test_cracks_are_closed(self):
        left, right = grid(lambda u, v: (-50 * u, 90 * v, 0), 1, 2), grid(lambda u, v: (50 * u + 1e-3, 90 * v, 9 * u), 3, 7)
        mesh = self.mesh(self.save("a.stl", np.vstack([left[0], right[0]]), np.vstack([left[1], right[1] + 6]), 'remesh="no"'))
        self.assertEqual((len(mesh.parts), mesh.euler), (1, 1))

    def test_step_file_in_its_own_unit(self):
        shutil.copy(ROOT / "tests" / "e2e" / "data" / "half-pipe.step", self.folder)
        mesh = self.mesh('<surface file="half-pipe.step" nodes="600"/>')
        self.assert_close(mesh.area, np.pi * 0.1 * 0.3, 0.005)
        self.assert_close(len(mesh.nodes), 600, 0.2)
        self.assertGreater(mesh.least_angle(), 20)

    def test_concave_polygon_with_relative_indices(self):
        self.write("a.obj", "# an L\r\nv 2 0 0\r\nv 2 1 0\r\nv 1 1 0\r\nv 1 2 0\r\nv 0 2 0\r\nv 0 0 0\r\n"
                            "f -6/1/1 -5//1 -4 \\\r\n -3 -2 -1 # one face")
        self.assert_close(self.mesh('<surface file="a.obj" unit="m"/>').area, 3, 1e-9)

    def test_what_cannot_carry_a_coil_is_refused_with_its_place(self):
        points = np.array([[0, 0, 0], [10, 0, 0], [0, 10, 0], [0, 0, 10], [0, -10, 0], [-10, 0, 5]], float)
        self.refused(self.save("a.stl", points, [[0, 1, 2], [0, 1, 3], [0, 1, 4]]), "not manifold", "(5, 0, 0) mm", "a.stl")
        self.refused(self.save("a.stl", points, [[0, 1, 2], [0, 4, 5]]), "not manifold", "(0, 0, 0) mm")
        strip = grid(lambda u, v: ((50 + 20 * (v - 0.5) * np.cos(np.pi * u)) * np.cos(2 * np.pi * u),
                                   (50 + 20 * (v - 0.5) * np.cos(np.pi * u)) * np.sin(2 * np.pi * u),
                                   20 * (v - 0.5) * np.sin(np.pi * u)), 30, 1)
        self.refused(self.save("a.stl", *strip), "one side only")
        self.refused('<surface file="a.stl"/>', "unit=")
        self.refused(self.save("a.stl", *tube(1e6, 1e6, 1e6, 8, 1)), "check its unit")


class UsersStreamFunctions(SurfaceTest):
    def test_current_keeps_its_direction(self):
        points, triangles = tube(100, 100, 300, 32, 8)
        values = {"psi": points[:, 2] / 10, "other": points[:, 0]}
        for name, options in [("a.vtk", {}), ("a.vtu", {"binary": False}), ("a.msh", {"file_format": "gmsh22"})]:
            for sign in 1, -1:
                former = self.save(name, points, triangles[:, ::sign], 'array="psi"', "stream-function", values, **options)
                mesh = self.mesh(former, "given-stream.json")
                # z × r runs anticlockwise: 30 A round an area of pi 0.1² m²
                moment = np.cross(mesh.centres, mesh.currents()).sum(axis=0) / 2
                self.assert_close(moment[2], sign * 30 * np.pi * 0.01, 0.01)
                self.assertEqual(mesh.parts[0]["shape"], "cylinder")

    def test_faults_are_named(self):
        points, triangles = tube(100, 100, 300, 32, 8)
        for values, words in [({"a": points[:, 0], "b": points[:, 2]}, '"a", "b"'), ({"a": points[:, 0]}, "current leaves"),
                              ({"a": np.arange(len(points)) % 33.0}, "two values"), ({}, "no array")]:
            self.refused(self.save("a.vtk", points, triangles, "", "stream-function", values), words)


if __name__ == "__main__":
    unittest.main()
