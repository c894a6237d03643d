"""The report of a run or a sweep."""

from __future__ import annotations

from collections.abc import Sequence

from . import _report_phases, _report_profiles, _report_sampling
from ._analysis import Analysis
from ._page import Page
from ._report_fits import Fits
from ._study import Study


def title(studies: Sequence[Study]) -> str:
    label = studies[0].label
    return label[0].upper() + label[1:] if len(studies) == 1 else f"{len(studies)} studies"


def fill(page: Page, studies: Sequence[Study], *, kind: str, size_range: str | None,
         gamma: float | None, liquid_density: float | None) -> None:
    analyse = Analysis(page)
    page.section("Unreadable runs")
    infos = {}
    for path in (path for study in studies for path in study.files):
        if info := analyse(str(path), "info", [path]):
            infos[path] = info
            if not info["complete"]:
                page.warn(str(path), "the run is not complete, so its results are provisional")

    profiles = _report_profiles.add(
        page, analyse, {s: [infos[path] for path in s.files if path in infos] for s in studies},
        kind)
    Fits(page, analyse, kind, size_range, gamma, liquid_density).add(profiles)
    _report_phases.add(page, analyse, studies, profiles)
    _report_sampling.add_snapshots(page, studies, infos)
    _report_sampling.add_mixing(page, studies, infos)
    analyse.list_calls()
