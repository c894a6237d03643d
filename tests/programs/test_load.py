"""spherenuc.load, and the examples of docs/report.md and docs/file-format.md."""

import re
import sys

import numpy as np
import pytest
from tiny_runs import tiny

import spherenuc


@pytest.fixture
def run(lab, monkeypatch):
    monkeypatch.setenv("SPHERENUC_BIN", str(lab.bin))
    lab.simulate(lab.write("run.yaml", tiny()))
    return spherenuc.load(lab / "run.h5")


def test_the_histograms_have_the_means_that_the_command_finds(lab, run):
    states = lab.json("info", "run.h5")["states"]
    assert run.complete and list(run.states["target"]) == [state["target"] for state in states]
    for number, state in enumerate(states):
        for variable, key, tolerance in (("particles", "mean_particles", 1e-9),
                                         ("largest", "mean_largest_cluster", 1e-9),
                                         ("energy", "mean_energy", run.energy_bin / 2)):
            values, counts = run.histogram(variable, number)
            assert counts.sum() == state["samples"]
            assert abs(np.average(values, weights=counts) - state[key]["value"]) < tolerance


def test_configurations_lie_on_the_sphere_and_match_the_trace(run):
    trace = run.trace(-1)
    particles = dict(zip(trace["step"], trace["particles"]))
    assert len(run.frames(-1)) > 1
    for step, positions in run.frames(-1):
        assert len(positions) == particles[step]
    assert np.linalg.norm(run.positions(-1), axis=1) == pytest.approx(2, abs=1e-5)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_profile_comes_as_arrays_and_estimates(lab, run):
    found, printed = run.profile(activity=1.71), lab.json("profile", "run.h5", "--activity", 1.71)
    assert found["free_energy"].tolist() == printed["free_energy"]
    assert isinstance(found["barrier"], spherenuc.Estimate)
    with pytest.raises(spherenuc.InputError, match="activity"):
        run.profile(activity=-1)


def test_a_file_of_format_1_opens(lab):
    old = spherenuc.load(lab.root / "tests/data/format/v1.h5")
    assert old.histogram("particles")[1].sum() == old.totals["samples"][0] > 0


@pytest.mark.parametrize("page", ["report.md", "file-format.md", "commands.md"])
def test_the_examples_in_the_manual_run(lab, run, page):
    lab.spherenuc("export", "run.h5", "--output", "run.xyz")
    text = (lab.root / "docs" / page).read_text()
    code, = re.findall(r"^```python\n(.*?)^```", text, re.M | re.S)
    lab.run([sys.executable, "-c", code], env={"PYTHONPATH": str(lab.root / "tools/python"),
                                               "SPHERENUC_BIN": str(lab.bin)})
