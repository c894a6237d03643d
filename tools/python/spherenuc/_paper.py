"""The report that sets the paper's figures and tables beside ours."""

from __future__ import annotations

from pathlib import Path

from . import _paper_canonical, _paper_nucleation, _paper_phases, _paper_radii
from ._analysis import Analysis
from ._page import Page
from ._paper_folder import Folder

TITLE = "Nucleation on a sphere: the paper's figures and tables"


def fill(page: Page, path: Path, tables: Path | None) -> None:
    analyse = Analysis(page)
    folder = Folder(path, page, analyse, tables)
    _paper_phases.add(folder)
    sweep = _paper_nucleation.add(folder)
    _paper_radii.add(folder)
    _paper_canonical.add(folder, sweep["parameters"]["gamma"] if sweep else None)
    analyse.list_calls()
