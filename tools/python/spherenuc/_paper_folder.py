"""The folder of runs from which the paper's figures are made."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from . import _output, _published, _snapshot
from ._analysis import Analysis
from ._errors import Error
from ._page import Page
from ._study import Study, read_study


@dataclass
class Folder:
    path: Path
    page: Page
    analyse: Analysis
    tables: Path | None

    def study(self, name: str, *, shape: str = "sphere", radius: float = _published.RADIUS,
              temperature: float | None = _published.TEMPERATURE, activity: float | None = None,
              particles: int | None = None) -> Study | None:
        """A run, or None with a note. A run at other conditions than these gets a warning.

        `activity` is quoted at the paper's radius. It and `temperature` may be None for any.
        """
        try:
            study = read_study(self.path / name)
        except Error as error:
            self.page.missing(name, str(error))
            return None
        setup = study.setup
        if (setup.particles is None) != (particles is None):
            self.page.missing(name, f"it is a run in the other ensemble ({study.label})")
            return None
        own_temperature, own_activity = setup.conditions[0]
        pairs = [(setup.area, 4 * math.pi * radius**2), (own_temperature, temperature),
                 (own_activity, activity and activity * (radius / _published.RADIUS)**2),
                 (setup.particles, particles)]
        if setup.shape != shape or not all(math.isclose(own, wanted, rel_tol=1e-4)
                                           for own, wanted in pairs if own and wanted):
            self.page.warn(name, f"{study.label} is not the paper's system and condition, so its "
                                 "results cannot be compared with the paper's")
        if not study.complete:
            self.page.warn(name, "the run is not complete, so its results are provisional")
        return study

    def snapshots(self, titles: Mapping[Study | None, str]) -> list[_snapshot.Snapshot]:
        """The latest configuration of each run that there is, with a word before its counts."""
        taken = []
        for study, title in titles.items():
            if study is None:
                continue
            try:
                taken.append(_snapshot.take(study.files[0], study.setup, 0))
                taken[-1].title = title + taken[-1].counts
            except Error as error:
                self.page.missing(f"snapshot of {study.files[0].name}", str(error))
        return taken

    def save_table(self, name: str, header: Sequence[str],
                   rows: Iterable[Sequence[object]]) -> None:
        if self.tables is not None:
            _output.write_csv(self.tables / f"{name}.csv", header, rows)


def with_errors(names: Iterable[str]) -> list[str]:
    """The CSV columns of these estimates."""
    return [column for name in names for column in (name, f"{name}_error")]
