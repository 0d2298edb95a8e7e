"""The inductance of a thick ring by Coilwright and by GetDP, at equal accuracy, on one thread.

The ring has a square section a tenth of its radius wide, so that GetDP, which must mesh the conductor, has an
easy task. It gets second-order edge elements without gradients, a tree gauge and MUMPS's Cholesky solver, on
the finest mesh of a ladder that is still less accurate than Coilwright, which favours GetDP. Both times include meshing; Coilwright's also
includes its error estimate and field maps.
"""
import argparse
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.special import ellipe, ellipk

from timing import BIN, Cost, RowFailed, measure

MU0 = 4e-7 * np.pi
RADIUS, SIDE = 0.1, 0.01  # m
SIZES = [0.02 / 1.15**step for step in range(12)]  # of GetDP's cells at the ring, m

CASE = f"""<case version="1" name="ring" b0="z">
  <coil name="ring">
    <winding file="ring.csv"><rectangular width="{SIDE} m" height="{SIDE} m"/></winding>
  </coil>
</case>
"""

GEOMETRY = f"""SetFactory("OpenCASCADE");
Cylinder(1) = {{0, 0, {-SIDE / 2}, 0, 0, {SIDE}, {RADIUS + SIDE / 2}}};
Cylinder(2) = {{0, 0, {-SIDE / 2}, 0, 0, {SIDE}, {RADIUS - SIDE / 2}}};
BooleanDifference(3) = {{ Volume{{1}}; Delete; }}{{ Volume{{2}}; Delete; }};
Box(4) = {{-3, -3, -3, 6, 6, 6}};
BooleanDifference(5) = {{ Volume{{4}}; Delete; }}{{ Volume{{3}}; }};
Coherence;
Physical Volume(1) = {{3}};
Physical Volume(2) = {{5}};
Physical Surface(3) = CombinedBoundary{{ Volume{{3, 5}}; }};
Field[1] = MathEval;
Field[1].F = Sprintf("%g * (1 + 45 * Max(0, Sqrt((Sqrt(x^2 + y^2) - {RADIUS})^2 + z^2) - {SIDE / 2}))", size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.LcIntegrationPrecision = 1e-4;
Mesh.MshFileVersion = 2.2;
"""

PROBLEM = f"""Group {{ Ring = Region[1]; Space = Region[{{1, 2}}]; Wall = Region[3]; }}
Function {{ j[] = Vector[-Y[], X[], 0] / Sqrt[X[]^2 + Y[]^2] / {SIDE**2}; }}
Constraint {{
  {{ Name Wall; Case {{ {{ Region Wall; Value 0; }} }} }}
  {{ Name Gauge; Case {{ {{ Region Space; SubRegion Wall; Value 0; }} }} }}
}}
FunctionSpace {{ {{ Name A; Type Form1;
  BasisFunction {{
    {{ Name e; NameOfCoef ae; Function BF_Edge; Support Space; Entity EdgesOf[All]; }}
    {{ Name f; NameOfCoef af; Function BF_Edge_3F_a; Support Space; Entity FacetsOf[All, Not Wall]; }}
    {{ Name g; NameOfCoef ag; Function BF_Edge_3F_b; Support Space; Entity FacetsOf[All, Not Wall]; }}
  }}
  Constraint {{
    {{ NameOfCoef ae; EntityType EdgesOf; NameOfConstraint Wall; }}
    {{ NameOfCoef ae; EntityType EdgesOfTreeIn; EntitySubType StartingOn; NameOfConstraint Gauge; }}
  }}
}} }}
Jacobian {{ {{ Name J; Case {{ {{ Region All; Jacobian Vol; }} }} }} }}
Integration {{ {{ Name I; Case {{ {{ Type Gauss; Case {{ {{ GeoElement Tetrahedron; NumberOfPoints 4; }} }} }} }} }} }}
Formulation {{ {{ Name F; Type FemEquation;
  Quantity {{ {{ Name a; Type Local; NameOfSpace A; }} }}
  Equation {{
    Galerkin {{ [Dof{{d a}}, {{d a}}]; In Space; Jacobian J; Integration I; }}
    Galerkin {{ [-j[], {{a}}]; In Ring; Jacobian J; Integration I; }}
  }}
}} }}
Resolution {{ {{ Name R; System {{ {{ Name S; NameOfFormulation F; }} }} Operation {{ Generate[S]; Solve[S]; }} }} }}
PostProcessing {{ {{ Name P; NameOfFormulation F;
  Quantity {{ {{ Name L; Value {{ Integral {{ [{MU0} * j[] * {{a}}]; In Ring; Jacobian J; Integration I; }} }} }} }}
}} }}
PostOperation {{ {{ Name O; NameOfPostProcessing P;
  Operation {{ Print[L[Ring], OnGlobal, Format Table, File "inductance.txt"]; }}
}} }}
"""


def exact_inductance() -> float:
    """Maxwell's mutual inductance of coaxial circles, averaged twice over the section. Its logarithm is taken
    out and averaged in closed form, by the geometric mean distance of a square."""
    def section(count: int) -> tuple[np.ndarray, ...]:
        places, weights = np.polynomial.legendre.leggauss(count)
        r, z = np.meshgrid(RADIUS + SIDE / 2 * places, SIDE / 2 * places)
        return r.ravel(), z.ravel(), np.outer(weights, weights).ravel() / 4

    (r, z, first), (s, t, second) = section(20), section(21)
    r, z = r[:, None], z[:, None]
    m = 4 * r * s / ((r + s) ** 2 + (z - t) ** 2)
    smooth = np.sqrt(r * s / m) * ((2 - m) * ellipk(m) - 2 * ellipe(m)) + RADIUS * np.log(np.hypot(r - s, z - t))
    log_mean_distance = np.log(SIDE) + np.log(2) / 3 + np.pi / 3 - 25 / 12
    return float(MU0 * (first @ smooth @ second - RADIUS * log_mean_distance))


def summary(costs: list[Cost], inductance: float) -> dict[str, float]:
    return {"cpu": sum(cost.cpu for cost in costs), "wall": sum(cost.wall for cost in costs),
            "memory": max(cost.memory for cost in costs), "error": inductance / exact_inductance() - 1}


def run_ours(folder: Path) -> dict[str, float]:
    angles = np.linspace(0, 2 * np.pi, 721)
    points = RADIUS * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    np.savetxt(folder / "ring.csv", points.round(9) + 0.0, "%.9f", ",", header="x,y,z", comments="")
    (folder / "case.xml").write_text(CASE)
    place = (folder / "case.xml", "-o", folder / "out")
    costs = [measure(BIN / "coilwright-cam", "route", *place, threads=1),
             measure(BIN / "coilwright-mesh", "volume", *place, threads=1),
             measure(BIN / "coilwright-fem", *place, threads=1)]
    result = json.loads((folder / "out" / "fem" / "fem.json").read_text())
    return summary(costs, result["coils"]["ring"]["inductance"])


def run_getdp(folder: Path, size: float) -> dict[str, float]:
    (folder / "ring.geo").write_text(f"size = {size};\n{GEOMETRY}")
    (folder / "ring.pro").write_text(PROBLEM)
    costs = [measure("gmsh", "-3", folder / "ring.geo", threads=1),
             measure("getdp", folder / "ring.pro", "-solve", "R", "-pos", "O", "-pc_type", "cholesky",
                     "-pc_factor_mat_solver_type", "mumps", threads=1)]
    return summary(costs, float((folder / "inductance.txt").read_text().split()[-1]))


def compare(folder: Path) -> dict[str, dict[str, float]]:
    ours, coarser = run_ours(folder), None
    for size in SIZES:
        peer = run_getdp(folder, size)
        print(f"GetDP with cells of {1e3 * size:.1f} mm: {100 * peer['error']:+.3f} % in {peer['cpu']:.1f} CPU s",
              file=sys.stderr)
        if abs(peer["error"]) < abs(ours["error"]):
            break
        coarser = peer
    if not coarser:
        raise RowFailed("GetDP is more accurate than Coilwright on the coarsest mesh of the ladder")
    return {"ours": ours, "getdp": coarser}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    as_json = parser.parse_args().json
    with tempfile.TemporaryDirectory(prefix="coilwright-getdp-") as folder:
        results = compare(Path(folder))
    if as_json:
        print(json.dumps(results))
        return
    for name, result in results.items():
        print(f"{name}: L off by {100 * result['error']:+.3f} %, {result['cpu']:.2f} CPU s, "
              f"{result['memory'] / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
