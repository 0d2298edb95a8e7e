"""Drawings, solids, board files and winding sheets, opened with outside tools."""
import html
import re
import subprocess
import xml.etree.ElementTree as ElementTree

import ezdxf
import numpy as np
from PIL import Image
from scipy import ndimage
from scipy.spatial import cKDTree

from support import read_json
from workshop import ACCURACY, PLATES, ROUND, TUBE, Program, Workshop, dense, distances, on_plate

UP = {"upper": (0, 0, -1), "lower": (0, 0, 1)}
FACE, GROOVE = 0.9, 1.545  # mm, for wire of 1.5 mm


def read_solid(test, path):
    """The triangles and the volume of an STL file in which admesh finds nothing to mend."""
    said = subprocess.run(["admesh", path], capture_output=True, text=True, check=True).stdout
    for count in ("Total disconnected facets", "Degenerate facets", "Edges fixed", "Facets removed",
                  "Facets added", "Facets reversed", "Backwards edges", "Normals fixed"):
        test.assertRegex(said, count + r" *: +0\b", path.name)
    test.assertRegex(said, r"Number of parts *: +1\b")
    records = np.fromfile(path, offset=84, dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("", "<u2")])
    triangles = records["corners"].astype(float)
    return triangles, np.linalg.det(triangles).sum() / 6


def is_inside(triangles, points):
    """By the parity of the triangles that a ray along +z passes through."""
    low, high = triangles[:, :, :2].min(axis=1), triangles[:, :, :2].max(axis=1)
    inside = []
    for point in points:
        near = triangles[np.all((low <= point[:2]) & (high >= point[:2]), axis=1)] - point
        weights = np.cross(np.roll(near[:, :, :2], -1, axis=1), np.roll(near[:, :, :2], -2, axis=1))
        hit = np.all(weights > 0, axis=1) | np.all(weights < 0, axis=1)
        inside.append(np.count_nonzero((weights * near[:, :, 2]).sum(axis=1)[hit] / weights[hit].sum(axis=1) > 0) % 2)
    return np.array(inside, bool)


def around_wire(wire, radius, count):
    """Points at this distance from the centre line, most of them where it climbs or dips."""
    random, points = np.random.default_rng(5), dense(wire, 0.5)
    ahead = np.diff(points, axis=0)
    chosen = random.choice(np.flatnonzero(np.linalg.norm(ahead, axis=1) > 0.01), count)
    aside = np.cross(ahead[chosen], random.normal(size=(count, 3)))
    return points[chosen] + radius * aside / np.linalg.norm(aside, axis=1, keepdims=True)


def length_of(wire):
    return np.linalg.norm(np.diff(wire, axis=0), axis=1).sum()


def step_volume(folder, path):
    script = folder / "volume.geo"
    script.write_text(f'SetFactory("OpenCASCADE"); v() = ShapeFromFile("{path}");\n'
                      'all() = Volume{:}; Printf("solids %g of %g", #all(), Mass Volume{all(0)});\n')
    said = subprocess.run(["gmsh", "-parse_and_exit", script], capture_output=True, text=True, check=True)
    return [float(figure) for figure in re.search(r"solids (\S+) of (\S+)", said.stdout).groups()]


def sheet_text(path):
    return html.unescape(re.sub(r"<[^>]*>", "", path.read_text(encoding="utf-8")))


class Plates(Workshop):
    name = "g) M3 (*%!;^ µ&lt;b&gt;&amp;"
    plain_name = "g) M3 (*%!;^ µ<b>&"

    def test_drawings_are_to_scale_and_names_stay_text(self):
        self.machine('<machining controller="grbl" tool-diameter="1.2 mm"><label/><export stl="no"/></machining>')
        centre = on_plate(self.wire, UP["upper"], 60, (78, 63), FACE)[:, :2]
        drawing = ezdxf.readfile(self.files / "upper.dxf")
        audit = drawing.audit()
        self.assertEqual((audit.errors, audit.fixes, drawing.header["$INSUNITS"]), ([], [], 4))

        def corners(layer):
            lines = drawing.modelspace().query(f'POLYLINE[layer=="{layer}"]')
            self.assertTrue(all(line.is_closed for line in lines))
            return np.array([list(point)[:2] for line in lines for point in line.points()])

        np.testing.assert_allclose(np.ptp(corners("OUTLINE"), axis=0), (155, 125))
        edges = corners("EDGES")
        edges = edges[np.all(np.abs(edges) < (77, 62), axis=1)]
        np.testing.assert_allclose(distances(edges, centre), GROOVE / 2, atol=0.03)
        title = drawing.modelspace().query("TEXT")[0].dxf.text
        self.assertIn(self.plain_name, ezdxf.decode_dxf_unicode(title))

        svg = ElementTree.parse(self.files / "upper.svg").getroot()
        self.assertEqual([svg.get("width"), svg.get("height")], [size + "mm" for size in svg.get("viewBox").split()[2:]])
        self.assertIn(self.plain_name, svg.find("{*}text").text)
        line = np.array(re.findall(r"-?[\d.]+", svg.find(".//*[@id='WIRE']").get("d")), float).reshape(-1, 2)
        self.assertLess(distances(line * (1, -1), centre).max(), 0.03)

        self.assertIn('"Part upper of coil g- M3 ------ ---b--"', Program(self.files / "upper.nc").comments)
        self.assertIn(self.plain_name, sheet_text(self.files / "upper-winding.html"))

    def test_winding_sheet_tells_how_to_build(self):
        self.machine('<machining controller="grbl" tool-diameter="1.2 mm"><export stl="no"/></machining>')
        figures, route = read_json(self.files / "wire.json"), read_json(self.files / "route.json")
        rows = 0
        for plate, (look, y) in {"upper": ("−z", "−y"), "lower": ("+z", "+y")}.items():
            text = sheet_text(self.files / f"{plate}-winding.html")
            self.assertIn(f"cut face looks toward the magnet's centre, {look}", text)
            self.assertIn(f"X points along +x and Y along {y}", text)
            self.assertIn("must be 58.20 mm apart", text)
            self.assert_close(float(re.search(r"R = ([\d.]+) mΩ", text)[1]), 1e3 * figures["resistance"], 1e-3)
            self.assert_close(float(re.search(r"L = ([\d.]+) µH", text)[1]), 1e6 * figures["inductance"], 1e-3)
            self.assertTrue(0.2 < float(re.search(r"Wire to cut([\d.]+) m", text)[1]) - length_of(self.wire) / 1e3 < 0.5)
            start = np.array(re.search(r"Start at X (\S+) Y (\S+) mm", text).groups(), float)
            self.assertLess(np.linalg.norm(start - on_plate(self.wire, UP[plate], 60, (77.5, 62.5), FACE)[0, :2]), 0.3)
            rows += len(re.findall(r"(?m)^\d+X .* to .* to ", text))
        self.assertEqual(rows, len(route["crossings"]))

    def test_solids_are_closed_and_the_wire_lies_in_its_former(self):
        self.machine('<machining controller="grbl" tool-diameter="1.2 mm"><stock thickness="6 mm"/>'
                     '<hole at="73 -58 0 mm" diameter="3 mm"/><label height="3.6 mm"/><export step="yes"/></machining>')
        copper = np.pi * 0.75**2 * length_of(self.wire)
        self.assert_close(read_solid(self, self.files / "wire.stl")[1], copper, 0.02)
        solids, volume = step_volume(self.folder, self.files / "wire.step")
        self.assertEqual(solids, 1)
        self.assert_close(volume, copper, 0.005)

        former, volume = read_solid(self, self.files / "upper-former.stl")
        np.testing.assert_allclose([former.min(axis=(0, 1)), former.max(axis=(0, 1))],
                                   [[-77.5, -62.5, 30 - FACE], [77.5, 62.5, 36 - FACE]], atol=1e-3)
        on_upper = on_plate(self.wire, UP["upper"], 60, (77.5, 62.5), FACE)
        groove = GROOVE * (np.linalg.norm(np.diff(on_upper, axis=0), axis=1) * (0.75 - on_upper[1:, 2])).sum()
        self.assertTrue(0.85 < (155 * 125 * 6 - np.pi * 1.5**2 * 6 - volume) / groove < 1.02)  # some is shared
        upper = self.wire[self.wire[:, 2] > 29]
        self.assertFalse(is_inside(former, around_wire(upper, 0.73, 600)).any())
        level = upper[(upper[:, 2] == 30) & (np.abs(upper[:, 0]) < 70)][::20]
        self.assertGreater(is_inside(former, level + (0, 0, 0.77)).mean(), 0.85)  # it rests on the floor
        self.assertEqual(list(is_inside(former, np.array([[73.1, -58, 33], [75.1, -58, 33]]))), [False, True])


class FlatWireOnATube(Workshop):
    coil = TUBE + '<winding turns="8"><rectangular width="2 mm" height="1 mm"/></winding>'
    machining = '<machining controller="mach3" tool-diameter="1.2 mm"><stock thickness="5 mm"/><dowels/></machining>'

    def test_solids_are_closed_and_the_wire_lies_in_its_former(self):
        self.machine()
        wire, volume = read_solid(self, self.files / "wire.stl")
        self.assert_close(volume, 2 * length_of(self.wire), 0.02)
        former, _ = read_solid(self, self.files / "cylinder-former.stl")
        radii = np.hypot(former[:, :, 0], former[:, :, 1])
        np.testing.assert_allclose([radii.min(), radii.max()], [25.6, 30.6], atol=1e-3)
        corners = np.unique(wire.reshape(-1, 3), axis=0)[::17]
        centres = dense(self.wire, 0.05)
        towards = centres[cKDTree(centres).query(corners)[1]] - corners
        across = [2, 0, 1]  # so that the rays run across the tube
        self.assertFalse(is_inside(former[:, :, across], (corners + 0.06 * towards)[:, across]).any())


class Tracks(Workshop):
    coil = PLATES + '<winding turns="8"><track thickness="0.07 mm" cut="0.6 mm" max-width="4 mm"/></winding>'
    name = "g*%M02*"
    machining = '<machining controller="linuxcnc" tool-diameter="0.5 mm"><dowels/></machining>'
    PIXEL = 25.4 / 300

    def render(self, name):
        """Where gerbv paints, on a page of 6.4 by 5.2 inches with the board's centre in its middle."""
        picture = self.folder / "layer.png"
        said = subprocess.run(["gerbv", "-x", "png", "-D", "300", "-B", "0", "--origin=-3.2x-2.6", "-W", "6.4x5.2",
                               "-o", picture, self.files / name], capture_output=True, text=True, check=True)
        self.assertEqual(said.stdout + said.stderr, "")
        return np.array(Image.open(picture).convert("L"))[::-1] > 0

    def pixels(self, points):
        return tuple(((points[:, :2] + (3.2 * 25.4, 2.6 * 25.4)) / self.PIXEL).astype(int).T[::-1])

    def test_gerber_drills_and_isolation_make_one_conductor(self):
        self.machine()
        self.assertEqual(self.programs(), ["lower-back.nc", "lower.nc", "upper-back.nc", "upper.nc"])
        route = read_json(self.files / "route.json")
        points = np.array(route["points"])
        points = points[points[:, 8] == [part["name"] for part in route["parts"]].index("upper")]
        track = np.column_stack([points[:, 0], -points[:, 1], points[:, 6], points[:, 7]]) * 1e3  # from the front
        on_back = track[:, 2] > 0.02
        steps = np.flatnonzero(on_back[1:] != on_back[:-1])
        vias = self.render("upper-vias.drl")
        self.assertEqual(ndimage.label(vias)[1], len(steps))
        self.assertTrue(vias[self.pixels(track[steps + on_back[steps]])].all())
        self.assertEqual(ndimage.label(self.render("upper-holes.drl"))[1], 3)
        self.assertTrue(self.render("upper-outline.gbr").any())

        for name, here, mirror in ("upper", ~on_back, 1), ("upper-back", on_back, -1):
            copper, own = self.render(f"{name}.gbr"), track[here & (np.abs(track[:, :2]) < (70, 55)).all(axis=1)]
            stretches = np.count_nonzero(np.diff(np.append(False, here).astype(int)) == 1)
            self.assertEqual(ndimage.label(copper)[1], stretches)  # none is broken, and no two touch
            self.assertTrue(copper[vias].all())
            widths = 2 * self.PIXEL * ndimage.distance_transform_edt(copper)[self.pixels(own)]
            self.assertGreater((widths - own[:, 3]).min(), -3 * self.PIXEL)
            self.assertLess(np.median(widths - own[:, 3]), 2 * self.PIXEL)

            tips = Program(self.files / f"{name}.nc").tips(0.05)[:, :3] * (mirror, 1, 1)
            tips = tips[(tips[:, 2] < -0.07) & (np.abs(tips[:, :2]) < (80, 65)).all(axis=1)]
            path = np.ones_like(copper)
            path[self.pixels(tips)] = False
            left = self.PIXEL * ndimage.distance_transform_edt(path) > 0.25
            pieces = ndimage.label(left)[0][self.pixels(own[~ndimage.binary_dilation(vias, iterations=5)[self.pixels(own)]])]
            self.assertNotIn(0, pieces)
            self.assertEqual(np.count_nonzero(np.diff(pieces)) + 1, len(set(pieces)))  # milled, no turn is shorted
            gaps = cKDTree(own[:, :2]).query(tips[:, :2])
            beside = ~ndimage.binary_dilation(vias, iterations=2)[self.pixels(tips)]
            self.assertGreater((gaps[0] - own[gaps[1], 3] / 2)[beside].min(), 0.25 - ACCURACY)


class TracksOnATube(Workshop):
    """A thick board on a small tube: its sheet is 3 % shorter than the tracks' circle."""

    coil = TUBE + '<winding turns="8"><track thickness="0.07 mm" cut="0.4 mm" max-width="9 mm"/></winding>'
    machining = '<machining controller="grbl" tool-diameter="0.36 mm"><outline/><export stl="no"/></machining>'

    def test_sheet_keeps_the_gaps_between_its_tracks(self):
        self.assertRegex(" ".join(self.machine()["notes"]), "flat sheet.*narrower")
        lines = ezdxf.readfile(self.files / "cylinder.dxf").modelspace().query('POLYLINE[layer=="EDGES"]')
        rings = [dense(np.array([list(point) for point in line.points()]), 0.1) for line in lines]
        gaps = [distances(ring, np.concatenate(rings[k + 1:])).min() for k, ring in enumerate(rings[:-1])]
        self.assertGreater(min(gaps), 0.38)


class FreeForm(Workshop):
    """A saddle, which no plate or cylinder stands for."""

    @classmethod
    def case_text(cls, machining):
        ticks = np.linspace(-60, 60, 15)
        nodes = [f"v {x} {y} {40 + (x * x - y * y) / 400}" for y in ticks for x in ticks]
        faces = [f"f {k} {k + 1} {k + 16}\nf {k} {k + 16} {k + 15}" for k in range(1, 211) if k % 15]
        mesh = cls.routed.parent / "saddle.obj"
        mesh.write_text("\n".join(nodes + faces) + "\n")
        cls.coil = (f'<surface file="{mesh}" unit="mm"/><target field="x"><sphere radius="6 mm"/></target>'
                    f'<design method="bem" max-error="25 %"/>{ROUND}')
        return super().case_text(machining)

    def test_gets_the_wire_a_sheet_and_a_note(self):
        result = self.machine()
        self.assertIn("free-form surface", result["notes"][0])
        self.assertEqual([entry["what"] for entry in result["files"]], ["winding sheet", "the wire, in mm"])
        self.assert_close(read_solid(self, self.files / "wire.stl")[1], np.pi * 0.75**2 * length_of(self.wire), 0.02)
