"""The FEM in air, against closed forms. Every error estimate must cover the true error."""
import unittest

import numpy as np

from fem_support import DIAMETER, FemTest, loop_field, loop_inductance, loop_mutual, read_map, ring, solve
from support import efficiency_and_error


class Air(FemTest):
    def test_a_maxwell_pair_and_a_coaxial_loop(self):
        radius, height = 0.1, 0.05 * 3**0.5
        coils = {"pair": [ring(radius, height), ring(radius, -height)[::-1]], "loop": [ring(0.08, 0.05)]}
        result = solve(self.folder, coils, target='<target field="z"><sphere radius="35 mm"/></target>')
        pair, loop = result["coils"]["pair"], result["coils"]["loop"]

        own = 2 * loop_inductance(radius) - 2 * loop_mutual(radius, radius, 2 * height)
        self.assert_figure(pair, "inductance", own, 3e-3)
        self.assert_figure(loop, "inductance", loop_inductance(0.08), 3e-3)
        mutual = loop_mutual(radius, 0.08, height - 0.05) - loop_mutual(radius, 0.08, height + 0.05)
        self.assertEqual(result["names"], ["pair", "loop"])
        self.assertEqual(result["inductance_matrix"][0][1], result["inductance_matrix"][1][0])
        self.assert_covered(result["inductance_matrix"][0][1], result["inductance_matrix_error"][0][1], mutual, 2e-3)
        self.assert_covered(result["coupling"][1][0], result["coupling_error"][1][0],
                            mutual / np.sqrt(own * loop_inductance(0.08)), 5e-3)
        self.assert_close(loop["resistance"], 1.724e-8 * 0.16 / (DIAMETER / 2) ** 2, 1e-3)

        def exact(points):
            return loop_field(radius, height, points) - loop_field(radius, -height, points)

        points, field, errors = read_map(self.folder, "pair", "target")
        true = exact(points)
        self.assert_field(field, errors, true, 5e-4 * np.abs(true[:, 2]).max())
        efficiency, max_error = efficiency_and_error(true[:, 2], points[:, 2])
        self.assert_figure(pair, "efficiency", efficiency, 2e-4)
        self.assert_figure(pair, "max_error", max_error, 5e-4 / max_error)
        self.assert_figure(pair, "concomitant", np.max(true[:, 0] ** 2 + true[:, 1] ** 2) / 2, 2e-3)

        # On the axis only the zonal terms are left, each as (z / radius)^n.
        series = pair["harmonics"]
        z = np.linspace(-0.035, 0.035, 9)
        summed = sum(series["along_b0"][n * n + n] * (z / series["radius"]) ** n for n in range(series["degree"] + 1))
        miss = np.abs(summed - exact(np.column_stack([0 * z, 0 * z, z]))[:, 2]).max()
        self.assertLess(miss, min(series["error"], 5e-4 * pair["peak_field"]))

        # This plane cuts the wire. Only points within the smearing radius may be left out.
        points, field, errors = read_map(self.folder, "loop", "zx")
        self.assertTrue(1640 < len(points) < 41 * 41)
        self.assert_field(field, errors, loop_field(0.08, 0.05, points), np.inf)

    def test_two_loops_whose_smeared_currents_overlap(self):
        result = solve(self.folder, {"a": [ring(0.015)], "b": [ring(0.015, 0.0025)]})
        self.assertLess(0.0025, 2 * result["coils"]["a"]["smearing_radius"][0])
        self.assert_covered(result["inductance_matrix"][0][1], result["inductance_matrix_error"][0][1],
                            loop_mutual(0.015, 0.015, 0.0025), 2e-3)

    def test_errors_fall_under_refinement(self):
        misses, field_misses = [], []
        for accuracy, share in (("draft", 0.03), ("normal", 3e-3), ("fine", 1e-3)):
            rest = f'<fem accuracy="{accuracy}"/><map name="axis"><line from="0 0 -1 m" to="0 0 1 m"/></map>'
            loop = solve(self.folder, {"loop": [ring(1.0)]}, rest)["coils"]["loop"]
            self.assert_figure(loop, "inductance", loop_inductance(1.0), share)
            self.assertTrue(0.3 < loop["analytic_share"] < 0.75)
            points, field, errors = read_map(self.folder, "loop", "map-axis")
            true = loop_field(1.0, 0, points)
            self.assert_field(field, errors, true, share * true.max())
            misses.append([abs(loop["inductance"] - loop_inductance(1.0)), loop["inductance_error"]])
            field_misses.append(np.abs(field - true).max())
        self.assertTrue(np.all(np.diff(misses, axis=0) < 0), misses)
        # Without a target, draft and normal differ only near the wire; the higher order shows everywhere.
        self.assertLess(field_misses[2], min(field_misses[:2]) / 3)


if __name__ == "__main__":
    unittest.main()
