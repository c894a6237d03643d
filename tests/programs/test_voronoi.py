"""`spherenuc voronoi`, against SciPy's spherical Voronoi diagram."""

import ase.io
import numpy as np
import pytest
from scipy.spatial import SphericalVoronoi


def simulate(lab, **sections):
    lab.write("run.yaml", {
        "surface": {"shape": "sphere", "radius": 3},
        "ensemble": {"temperature": 0.4, "particles": 70},
        "run": {"equilibration": 2e5, "production": 1e6, "seed": 1}, **sections})
    lab.simulate("run.yaml")


def test_histogram_and_peak_agree_with_scipy(lab):
    simulate(lab)
    found = lab.json("voronoi", "run.h5")
    lab.spherenuc("export", "run.h5", "--output", "run.xyz")
    areas = np.concatenate([SphericalVoronoi(frame.positions, 3).calculate_areas()
                            for frame in ase.io.read(lab / "run.xyz", ":")])
    assert found["cells"] == len(areas) == sum(found["count"]) + found["larger"]
    edges = 2 * found["area"][0] * np.arange(len(found["area"]) + 1)
    # Single precision may put a cell on the other side of an edge.
    assert np.abs(np.cumsum(np.histogram(areas, edges)[0] - found["count"])).max() <= 1
    grid = np.arange(0.8, 1.4, 2e-4)
    smooth = [np.exp(-0.5 * ((areas - x) / found["bandwidth"])**2).sum() for x in grid]
    assert 1 / found["liquid_density"]["value"] == pytest.approx(grid[np.argmax(smooth)], abs=5e-4)
    assert 0 < found["liquid_density"]["error"] < 0.03
    assert found["warnings"] == []


def test_warns_of_a_bias_and_of_a_single_configuration(lab):
    simulate(lab, umbrella={"targets": 60}, output={"trajectory_frames": 0})
    found = lab.json("voronoi", "run.h5")
    assert found["frames"] == 1 and found["liquid_density"]["error"] is None
    assert "biased" in " ".join(found["warnings"])


def test_temperatures_are_not_mixed_and_a_gas_is_no_liquid(lab):
    simulate(lab, ensemble={"temperature": [2, 3], "particles": 12})
    assert "--state" in lab.spherenuc("voronoi", "run.h5", status=2).stderr
    assert "no liquid" in lab.spherenuc("voronoi", "run.h5", "--state", "1").stderr
