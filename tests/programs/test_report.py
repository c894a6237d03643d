"""spherenuc-report: what its page holds, its figures, and what it refuses."""

import base64
import html
import io
import re
import shutil
import sys

import pytest
from PIL import Image
from tiny_runs import tiny

BARRIER = {"surface": {"radius": 4}, "ensemble": {"temperature": 0.40, "activity": 6.8245},
           "flat_histogram": "auto",
           "run": {"equilibration": 6e6, "production": 8e6, "seed": 1}}


def report(lab, *arguments, **options):
    return lab.run([lab.bin / "spherenuc-report", *arguments], **options)


def figures_of(page):
    return re.findall(r'<figure id="([^"]*)"', page)


@pytest.fixture(scope="module")
def barrier(module_lab):
    module_lab.simulate(module_lab.write("run.yaml", BARRIER))
    printed = report(module_lab, "run.h5", "-o", "page.html", "--figures", "figures",
                     "--format", "pdf", "--format", "svg", "--format", "png", env={"DISPLAY": ""})
    assert str(module_lab / "page.html") in printed.stdout
    return module_lab


def test_the_answer_comes_first_and_is_that_of_the_command(barrier):
    page = (barrier / "page.html").read_text()
    table = barrier.spherenuc("profile", "run.h5").stdout
    value, error = re.search(r"^barrier +(\S+) \+/- (\S+)", table, re.M).groups()
    assert page.index(f"{value} ± {error}") < page.index("<figure")
    assert figures_of(page) == ["profile", "models", "distribution", "snapshots", "windows",
                                "traces"]
    assert re.search("Planar CNT</th><th>Gómez</th><th>Spherical", page)


def test_the_page_needs_nothing_else(barrier):
    page = (barrier / "page.html").read_text()
    assert "<script" not in page and "url(" not in page
    for address in re.findall(r'(?:src|href)="([^#"][^"]*)"', page):
        kind, content = address.split(",")
        assert kind == "data:image/png;base64"
        assert len(Image.open(io.BytesIO(base64.b64decode(content))).getcolors()) > 20


def test_each_figure_is_saved_in_each_format(barrier):
    for name in figures_of((barrier / "page.html").read_text()):
        for suffix, start in (("pdf", b"%PDF"), ("svg", b"<?xml"), ("png", b"\x89PNG")):
            assert (barrier / f"figures/{name}.{suffix}").read_bytes().startswith(start)
        assert b"/Type3" not in (barrier / f"figures/{name}.pdf").read_bytes()


def test_unlike_runs_share_a_page_and_their_text_stays_text(lab):
    names = ["<b>&$x_{1}$ é.h5", "-dash.h5", "plane.h5", "early.h5"]
    for name, ladder, keys in zip(names, ("canonical", "tempering", "umbrella", "flat"), (
            {}, {}, {"surface.shape": "plane"}, {"run.walltime": 0.001})):
        lab.simulate(lab.write("run.yaml", tiny(ladder)), set={**keys, "output.file": "run.h5"})
        (lab / "run.h5").rename(lab / name)
    report(lab, *(f"./{name}" for name in names))
    page = (lab / "report.html").read_text()
    assert html.escape(names[0]) in page and names[0] not in page
    assert "not complete" in page and "production has not begun" in page
    assert sum(name.startswith("snapshots") for name in figures_of(page)) == 4


@pytest.mark.parametrize("arguments, message", [
    ([], "give either"),
    (["absent.h5"], "absent.h5"),
    (["run.yaml"], "not an HDF5 file"),
    (["cut.h5"], "truncated"),
    (["run.h5", "-o", "run.h5"], "will not be overwritten"),
    (["run.h5", "--format", "svg"], "--figures"),
    (["run.h5", "--range", "9:1"], "FROM:TO"),
])
def test_bad_input_exits_2_with_one_line(lab, arguments, message):
    whole = (lab.root / "tests/data/format/v1.h5").read_bytes()
    lab.write("run.h5", whole)
    lab.write("cut.h5", whole[:3000])
    lab.write("run.yaml", tiny())
    result = report(lab, *arguments, status=2)
    assert message in result.stderr and result.stderr.count("\n") == 1
    assert (lab / "run.h5").read_bytes() == whole and not (lab / "report.html").exists()


def test_a_paper_without_runs_says_what_is_missing(lab):
    report(lab, "--paper", ".", "--tables", "tables")
    assert "Not available: nucleation.h5" in (lab / "report.html").read_text()
    assert "0.4,20.9,7,,,0.049" in (lab / "tables/line-tension.csv").read_text()


def test_pip_installs_the_package(lab):
    shutil.copytree(lab.root / "tools/python", lab / "source")
    lab.run([sys.executable, "-m", "pip", "install", "--no-index", "--no-deps",
             "--no-build-isolation", "--target", "site", "./source"])
    assert (lab / "site/spherenuc/report.css").exists()
    command, env = lab / "site/bin/spherenuc-report", {"PYTHONPATH": str(lab / "site")}
    assert "Example:" in lab.run([command, "--help"], env=env).stdout
    version = lab.run([command, "--version"], env=env).stdout.split()[1]
    assert version == lab.spherenuc("--version").stdout.split()[1]
