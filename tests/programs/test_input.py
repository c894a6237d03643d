"""Inputs as people save them, and as they get them wrong, through the whole program."""

import resource

import pytest
from tiny_runs import assert_one_error, assert_same_run, files

CLEAN = """\
surface:
  radius: 2
ensemble:
  temperature: 0.4  # Près du point critique.
  activity: 1.7
run:
  equilibration: 20000
  production: 100000
  seed: 1
"""


def test_a_file_from_windows_gives_the_same_run(lab):
    lab.simulate(lab.write("clean.yaml", CLEAN))
    untidy = (CLEAN.replace("\n", "\r\n").replace("radius: 2", 'Radius: "2"')
              .replace("20000", "20_000").replace("100000", "1.0E+05"))
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        lab.simulate(lab.write(f"été {encoding}.yaml", untidy.encode(encoding)))
        assert_same_run(lab / "clean.h5", lab / f"été {encoding}.h5")


@pytest.mark.parametrize("old, new, words", [
    ("  radius", "\tradius", ["run.yaml:2", "tab"]),
    ("0.4", "0,4", ["run.yaml:4", "ensemble.temperature", "comma"]),
    ("0.4", ".nan", ["run.yaml:4", "ensemble.temperature"]),
    ("  seed: 1", "  seed: 1\n  seed: 2", ["run.yaml:10", "seed"]),
    ("20000", "1.5", ["run.yaml:7", "run.equilibration", "whole"]),
    ("activity: 1.7", "particles: 500", ["run.yaml:5", "ensemble.particles", "fit"]),
    ("0.4  # Près du point critique.\n  activity: 1.7", "[1, 2]\n  activity: [1, 2, 3]",
     ["ensemble.activity", "ensemble.temperature"]),
    (CLEAN, "", ["run.yaml", "empty"]),
])
def test_a_mistake_exits_2_with_its_line_and_cause(lab, old, new, words):
    lab.write("run.yaml", CLEAN.replace(old, new))
    assert_one_error(lab.simulate("run.yaml", status=2), *words)
    assert files(lab) == ["run.yaml"]


ALIAS_BOMB = "a0: &a0 [1, 1]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 50)}]\n" for i in range(6))


@pytest.mark.parametrize("text", [
    "#" * 2**21, "a: " + "[" * 10**5, ALIAS_BOMB, CLEAN.replace("radius: 2", "radius: 1e6"),
    CLEAN + "umbrella: {targets: {from: 0, to: 9, count: 1e9}}",
], ids=["size", "nesting", "aliases", "radius", "states"])
def test_a_file_beyond_the_limits_is_refused_under_a_cap_on_memory_and_time(lab, text):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (5, 5))
        # AddressSanitizer reserves terabytes.
        if b"__asan_init" not in program:
            resource.setrlimit(resource.RLIMIT_AS, (300 * 2**20, 300 * 2**20))

    program = (lab.bin / "spherenuc-mpi").read_bytes()
    lab.write("run.yaml", text)
    assert_one_error(lab.simulate("run.yaml", "--check", status=2, preexec_fn=cap), "run.yaml")


def test_every_shipped_input_is_valid_without_a_warning(lab):
    inputs = list((lab.root / "inputs").rglob("*.yaml"))
    assert len(inputs) > 5
    assert [path for path in inputs if lab.simulate(path, "--check").stderr] == []
