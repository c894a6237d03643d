"""A report's sections on each run: its configurations, its mixing and its input."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from . import _plot_sampling as plot
from . import _snapshot
from ._command import Result
from ._errors import Error
from ._page import Page
from ._run import load
from ._study import Study


def add_mixing(page: Page, studies: Sequence[Study], infos: Mapping[Path, Result]) -> None:
    page.section("Sampling")
    for study in studies:
        for number, path in enumerate(study.files, 1):
            if path not in infos:
                continue
            pooled = len(study.files) > 1
            page.heading(study.label + (f": run {number}" if pooled else ""))
            _progress(page, infos[path])
            page.listing(f"Input of {path}", study.yaml[path])
            _mixing(page, path, infos[path], study.suffix + (f"-run{number}" if pooled else ""))


def add_snapshots(page: Page, studies: Sequence[Study], infos: Mapping[Path, Result]) -> None:
    page.section("Snapshots")
    for study in studies:
        path = study.files[0]
        if path not in infos:
            continue
        states = plot.spread(len(infos[path]["states"]), 4)
        try:
            snapshots = [_snapshot.take(path, study.setup, state) for state in states]
        except Error as error:
            page.missing(f"snapshots ({study.label})", str(error))
            continue
        view = "; the far side is hidden" if study.setup.shape == "sphere" else ""
        page.figure(f"snapshots{study.suffix}", _snapshot.plot(snapshots),
                    f"{study.label[0].upper()}{study.label[1:]}: the latest configuration of "
                    f"state{'s' * (len(states) > 1)} {', '.join(map(str, states))}. "
                    f"The view follows the largest cluster{view}.")


def _progress(page: Page, info: Result) -> None:
    def steps(stage: str) -> str:
        return "{done:,} of {planned:,}".format(**info[stage])

    cells = {"Sampling": info["sampling"], "States": len(info["states"]),
             "Equilibration steps": steps("equilibration"), "Production steps": steps("production"),
             "Seed": info["seed"], "Wall time / s": f"{info['wall_seconds']:.1f}"}
    if len(info["states"]) > 1:
        cells["Round trips"] = info["round_trips"]
    page.table(list(cells), [list(cells.values())])
    if len(info["states"]) == 1:
        means = {"mean_particles": "⟨N⟩", "mean_energy": "⟨E⟩ / ε",
                 "mean_largest_cluster": "⟨n_{max}⟩"}
        title = "Averages" + ("" if info["sampling"] == "plain" else ", with the bias on")
        page.table([title, *means.values()], [["", *(info["states"][0][key] for key in means)]])
    if info["advice"]:
        page.quote("\n".join(info["advice"]))


def _mixing(page: Page, path: Path, info: Result, suffix: str) -> None:
    try:
        run = load(path)
    except Error as error:
        page.missing(f"histograms and traces of {path}", str(error))
        return
    if not run.totals["samples"].any():
        page.missing(f"histograms and traces of {path}", "production has not begun")
        return
    ladder = len(run) > 1
    page.figure(f"windows{suffix}", plot.windows(run, info),
                "Left: what each state sampled, with its bias on. Right: the overlap of "
                "neighbouring states, and the share of their swaps that was accepted."
                if ladder else "What the run sampled.")
    page.figure(f"traces{suffix}", plot.traces(run), "Thinned time series." + ladder * (
        " A walker is one configuration, followed through its swaps; in a run that mixes well, "
        "each crosses the whole ladder many times."))
