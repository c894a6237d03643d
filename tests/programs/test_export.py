"""`spherenuc export`, read back by ASE."""

import ase.io
import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components


@pytest.fixture(scope="module")
def runs(module_lab):
    for shape in ("sphere", "plane"):
        module_lab.write(f"{shape}.yaml", {
            "surface": {"shape": shape, "radius": 2},
            "ensemble": {"temperature": 0.6, "activity": [0.5, 4]},
            "run": {"equilibration": 4e4, "production": 4e5, "seed": 1},
            "output": {"trajectory_every": 20000}})
        module_lab.simulate(f"{shape}.yaml")
    return module_lab


@pytest.mark.parametrize("shape", ["sphere", "plane"])
def test_ase_reads_a_changing_number_of_particles(runs, shape):
    runs.spherenuc("export", f"{shape}.h5", "--output", f"{shape}.xyz")
    frames = ase.io.read(runs / f"{shape}.xyz", ":")
    assert [frame.info["state"] for frame in frames] == [0] * 20 + [1] * 20
    assert len({len(frame) for frame in frames}) > 3 and min(map(len, frames)) == 0
    for frame in filter(len, frames):
        if shape == "sphere":
            assert np.linalg.norm(frame.positions, axis=1) == pytest.approx(2, abs=1e-5)
        else:
            assert list(frame.pbc) == [True, True, False]
            assert frame.cell[0, 0] * frame.cell[1, 1] == pytest.approx(16 * np.pi)
        linked = frame.get_all_distances(mic=shape == "plane") < 1.5
        assert list(frame.arrays["coordination"]) == list(linked.sum(axis=1) - 1)
        labels, expected = frame.arrays["cluster"], connected_components(linked)[1]
        assert np.array_equal(labels[:, None] == labels, expected[:, None] == expected)
        assert np.all(np.diff(np.bincount(labels)) <= 0)


def test_one_final_configuration(runs):
    text = runs.spherenuc("export", "sphere.h5", "--state", "1", "--final").stdout
    (frame,) = ase.io.read(runs.write("final.xyz", text), ":")
    assert (frame.info["state"], frame.info["step"]) == (1, 400000)


def test_leaves_existing_files_alone(runs):
    kept = runs.write("kept.xyz", "mine")
    runs.spherenuc("export", "sphere.h5", "--output", "kept.xyz", status=2)
    assert kept.read_text() == "mine"
    runs.spherenuc("export", "sphere.h5", "--output", "sphere.h5", "--overwrite", status=2)
    runs.spherenuc("export", "sphere.h5", "--output", "kept.xyz", "--overwrite")
    assert "Properties" in kept.read_text()


def test_bad_state_and_full_disk(runs):
    assert "0 to 1" in runs.spherenuc("export", "sphere.h5", "--state", "2", status=2).stderr
    runs.spherenuc("export", "sphere.h5", "--output", "/dev/full", status=1)
