"""The paper's canonical droplets, and the Rao–Berne fit to their profiles."""

from __future__ import annotations

from collections.abc import Mapping

from . import _plot_fits, _published, _tables
from ._command import Result
from ._estimate import Estimate
from ._paper_folder import Folder
from ._plot_profiles import Curve
from ._report_profiles import DROPLET_CAPTION, droplet_curve
from ._study import Study


def add(folder: Folder, gamma: Estimate | None) -> None:
    page, analyse = folder.page, folder.analyse
    page.section("Canonical droplets")
    curves: dict[Study, Curve] = {}
    for particles in _published.OFFSETS:
        name = f"canonical-N{particles}.h5"
        study = folder.study(name, particles=particles)
        profile = study and analyse(name, "profile", study.files)
        if study and profile and (info := analyse(name, "info", study.files)):
            study.legend = f"$N$ = {study.setup.particles}"
            curves[study] = droplet_curve(study, profile, [info])

    gas, droplet = (folder.study(f"droplet-N{n}.h5", particles=n) for n in (50, 250))
    voronoi = droplet and analyse("Voronoi areas of droplet-N250.h5", "voronoi", droplet.files)
    density = voronoi["liquid_density"] if voronoi else Estimate()
    fit = None
    if curves and gamma and density.known:
        fit = analyse("the Rao–Berne fit", "fit rao-berne", [study.files[0] for study in curves],
                      gamma=gamma.value, liquid_density=density.value)
    else:
        page.missing("the Rao–Berne fit", "it needs canonical profiles, γ from the activity sweep "
                                          "and the liquid density of droplet-N250.h5")
    if curves:
        snapshots = folder.snapshots({gas: "", droplet: ""})
        page.figure("canonical",
                    _plot_fits.family(list(curves.values()), fit, "Rao–Berne model", snapshots),
                    f"{DROPLET_CAPTION} The model holds only near a droplet's equilibrium size, "
                    "and is drawn where it was fitted.")
    _table(folder, fit, {"gamma": gamma or Estimate(), "liquid_density": density})


def _table(folder: Folder, fit: Result | None, given: Mapping[str, Estimate]) -> None:
    found = {**fit["parameters"], "twin_gas_density": fit["twin_gas_density"]} if fit else {}
    found.update(given)
    shared = [(name, found.get(name, Estimate()), _published.RAO_BERNE.get(name, ""))
              for name in ("gamma", "liquid_density", "b2", "gas_density", "twin_gas_density")]
    curves = {int(curve["particles"]): curve for curve in fit["curves"]} if fit else {}
    own = [(n, curves[n]["parameters"]["d"] if n in curves else Estimate(),
            _published.OFFSETS.get(n, "")) for n in sorted({*_published.OFFSETS, *curves})]
    folder.save_table("canonical", ["quantity", "particles", "value", "error", "paper"],
                      [[name, "", *ours, theirs] for name, ours, theirs in shared]
                      + [["d", n, *ours, theirs] for n, ours, theirs in own])
    if fit is None:
        return

    page = folder.page
    rows = [[_tables.SYMBOLS[name], ours, theirs or "–"] for name, ours, theirs in shared]
    page.result(["Rao–Berne model of the droplets", "This run", "Paper"], rows[1:])
    page.table(["Shared", "This run", "Paper"], rows)
    page.table(["N", "d / ε", "Paper's d", "Sizes fitted", "rms residual / ε"],
               [[n, ours, theirs or "–", _tables.fit_range(curves[n]),
                 f"{curves[n]['rms_residual']:.3g}"] for n, ours, theirs in own if n in curves])
    page.text(f"The fit is {fit['weighting']}. It holds γ (from the activity sweep), n_{{L}} (from "
              "Voronoi areas) and B_{2} (from the potential), and its errors leave out theirs. Two "
              "values of n_{G∞} give the same curves; the paper's is on the side of the twin, "
              "where the gas is unstable. The paper's B_{2} is not that of its stated potential, "
              "and d depends on a normalisation that it leaves open.")
