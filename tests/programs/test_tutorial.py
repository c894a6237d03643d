"""The tutorial's commands, exactly as they stand in it."""

import os
import re

import pytest


def test_the_tutorial_takes_a_morse_fluid_to_its_barrier(lab):
    text = (lab.root / "docs" / "tutorial.md").read_text()
    script = "".join(re.findall(r"^```sh\n(.*?)^```", text, re.M | re.S))
    path = f"{lab.bin}{os.pathsep}{os.environ['PATH']}"
    launcher = " ".join(lab.command(ranks=2)[:-3])
    lab.run(["bash", "-euc", f'mpirun() {{ command {launcher} "$@"; }}\n{script}'],
            env={"PATH": path}, timeout=1500)

    # The figures in the text came from one machine, and so are another sample of the same result.
    found = {"activity": lab.json("coexistence", "morse.h5")["points"][0]["activity"],
             "barrier": lab.json("profile", "barrier.h5")["barrier"]}
    for name, estimate in found.items():
        quoted = re.search(rf"{name} (?:is|of) ([\d.]+) ± ([\d.]*\d)", text)
        value, error = map(float, quoted.groups())
        assert estimate["value"] == pytest.approx(
            value, abs=4.5 * (error**2 + estimate["error"]**2)**0.5)
    assert found["barrier"]["error"] <= 0.08
    assert (lab / "morse.html").exists()
