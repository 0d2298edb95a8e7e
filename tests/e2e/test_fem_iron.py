"""The FEM with iron, against images and closed forms. Every error estimate must cover the true error."""
import subprocess
import unittest

import numpy as np

from fem_support import (DRAFT, FemTest, fem, field_in_sphere, loop_field, loop_inductance, loop_mutual, mesh,
                         polygon_mutual, read_map, ring, solve, write_case)

BLOCK = '<box min="-1 -1 -0.5 m" max="1 1 0 m"/>'
AXIS = '<map name="axis"><line from="0 0 -{0} mm" to="0 0 {0} mm" points="21"/></map>'


def iron(mu, body):
    return f'<iron mu-r="{mu}">{body}</iron>'


class Iron(FemTest):
    def test_a_loop_over_a_block_acts_with_its_image(self):
        target = '<target field="z"><sphere radius="20 mm" centre="0 0 60 mm"/></target>'
        for mu in (1000, 2):
            loop = solve(self.folder, {"loop": [ring(0.1, 0.03)]}, iron(mu, BLOCK), target)["coils"]["loop"]
            image = (mu - 1) / (mu + 1)
            self.assert_figure(loop, "inductance", loop_inductance(0.1) + image * loop_mutual(0.1, 0.1, 0.06), 5e-3)
            points, field, errors = read_map(self.folder, "loop", "target")
            true = loop_field(0.1, 0.03, points) + image * loop_field(0.1, -0.03, points)
            self.assert_field(field, errors, true, 1e-3 * true.max())

    def test_the_smearing_follows_a_tilted_loop_down_to_a_disc(self):
        flat = ring(0.1, corners=720)
        wire = np.column_stack([0.96 * flat[:, 0], flat[:, 1], 0.28 * flat[:, 0] + 0.032])
        disc = '<disc axis="z" centre="0 0 -0.5 m" radius="2 m" thickness="1 m"/>'
        loop = solve(self.folder, {"loop": [wire]}, iron(1e5, disc))["coils"]["loop"]
        self.assertLess(loop["smearing_radius"][0], 0.004)
        self.assertGreater(loop["smearing_radius"][1], 0.008)
        np.testing.assert_allclose(loop["torque"], [0, 0.28 * np.pi * 0.1**2, 0], atol=1e-7)
        self.assert_figure(loop, "inductance", loop_inductance(0.1) + polygon_mutual(wire, wire * [1, 1, -1]), 5e-3)

    def test_the_field_in_a_sphere_and_in_a_shell(self):
        for mu, inner, reach in ((10, 0, 32), (1000, 30, 24)):
            sphere = f'<sphere radius="40 mm" inner-radius="{inner} mm"/>'
            solve(self.folder, {"loop": [ring(0.1)]}, iron(mu, sphere) + AXIS.format(reach))
            points, field, errors = read_map(self.folder, "loop", "map-axis")
            true = np.outer(field_in_sphere(0.1, mu, 0.04, inner / 1000, points[:, 2]), [0, 0, 1])
            self.assert_field(field, errors, true, 5e-3 * true.max())

    def test_a_tube_round_the_wire_is_a_toroidal_core(self):
        tube = '<tube axis="y" centre="0.1 0 0 m" radius="40 mm" inner-radius="25 mm" length="20 mm"/>'
        loop = solve(self.folder, {"loop": [ring(0.1)]}, iron(1e6, tube) + DRAFT)["coils"]["loop"]
        self.assert_figure(loop, "inductance", 2e-7 * 1e6 * 0.02 * np.log(40 / 25), 5e-3)

    def test_a_step_solid_in_millimetres_and_a_hole_in_it(self):
        script = self.write("block.geo", 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2000, 2000, 540};\n'
                                         'Save "block.step";\n')
        subprocess.run(["gmsh", "-parse_and_exit", script], check=True, capture_output=True)
        rest = (iron(1000, '<solid file="block.step" offset="-1 -1 -0.5 m"/>')
                + iron(1, '<box min="-1.1 -1.1 0 m" max="1.1 1.1 0.1 m"/>') + DRAFT)
        loop = solve(self.folder, {"loop": [ring(0.1, 0.03)]}, rest)["coils"]["loop"]
        self.assert_figure(loop, "inductance", loop_inductance(0.1) + 0.998 * loop_mutual(0.1, 0.1, 0.06), 0.03)

    def test_wire_in_iron_is_refused(self):
        sheet = '<box min="0 0.01 -0.1 m" max="0.2 0.0102 0.1 m"/>'
        for body, wire in ((BLOCK, ring(0.1, -0.1)), (BLOCK, ring(0.1, 0.0005)), (sheet, ring(0.1, corners=3))):
            write_case(self.folder, {"loop": [wire]}, iron(100, body))
            self.assertIn("case.xml:3: the wire of coil loop lies inside this iron at (",
                          mesh(self.folder, status=2).stderr)
            self.assertFalse((self.folder / "out" / "fem" / "volume.json").exists())

    def test_bad_step_files_get_plain_words(self):
        for text, words in (("solid cube\n", "is no STEP file"), ("ISO-10303-21;\nHEADER;\nFILE_", "damaged")):
            self.write("bad.step", text)
            write_case(self.folder, {"loop": [ring(0.1)]}, iron(100, '<solid file="bad.step"/>'))
            message = mesh(self.folder, status=2).stderr
            self.assertRegex(message, f"bad.step: .*{words}")
            self.assertEqual(message.count("\n"), 1)

    def test_a_mesh_for_other_iron_is_refused(self):
        write_case(self.folder, {"loop": [ring(0.1, 0.03)]}, DRAFT)
        mesh(self.folder)
        write_case(self.folder, {"loop": [ring(0.1, 0.03)]}, DRAFT + iron(100, BLOCK))
        self.assertIn("made for other iron", fem(self.folder, status=2).stderr)


if __name__ == "__main__":
    unittest.main()
