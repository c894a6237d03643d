"""The paper's profile at R = 7: three models of it, and its change with the activity."""

from __future__ import annotations

import math

from . import _plot_fits, _plot_profiles, _published, _tables
from ._command import Result
from ._estimate import Estimate
from ._paper_folder import Folder
from ._study import Study


def add(folder: Folder) -> Result | None:
    """Returns the fit of the activity sweep."""
    folder.page.section("Nucleation")
    study = folder.study("nucleation.h5", activity=_published.ACTIVITY)
    profile = study and folder.analyse("nucleation.h5", "profile", study.files)
    if study and profile:
        _overview(folder, study, profile)
        _models(folder, study, profile)

    folder.page.section("Activity sweep")
    fit = None
    if study and profile:
        fit = folder.analyse("fit of the activity sweep", "fit spherical", study.files,
                             activity=list(_published.ACTIVITIES),
                             reference_radius=_published.RADIUS)
    else:
        folder.page.missing("the activity sweep", "it needs the profile of nucleation.h5")
    _sweep(folder, fit)
    return fit


def _overview(folder: Folder, study: Study, profile: Result) -> None:
    folder.page.result(
        ["Nucleation", "Barrier / ε", "Critical size", "Size at the minimum", "Tests of mixing"],
        [[study.label, profile["barrier"], profile["critical_size"], profile["minimum_size"],
          _tables.trust(profile, "barrier")]])
    for droplet in folder.snapshots({folder.study("droplet-N250.h5", particles=250): "Droplet: "}):
        title = study.label[0].upper() + study.label[1:]
        folder.page.figure("overview", _plot_profiles.overview(droplet, profile, title),
                           "Left: a droplet in a canonical run. Right: the free energy of a "
                           "cluster in the grand canonical ensemble, with its error band.")


def _models(folder: Folder, study: Study, profile: Result) -> None:
    fits = {model: fit for model, name in _plot_fits.MODELS.items()
            if (fit := folder.analyse(f"{name} fit", f"fit {model}", study.files))}
    folder.page.figure("models", _plot_fits.models_together(profile, fits),
                       f"The profile ({study.label}) with the fitted models, and their residuals.")
    if fits:
        _tables.compare_fits(folder.page, {_plot_fits.MODELS[m]: fit for m, fit in fits.items()})


def _sweep(folder: Folder, fit: Result | None) -> None:
    found = {**fit["parameters"], "liquid_density": fit["liquid_density"]} if fit else {}
    shared = [(name, found.get(name, Estimate()), theirs)
              for name, theirs in _published.SPHERICAL.items()]
    own = [(z, found.get(f"ln_z_liquid_{number}", Estimate()), _published.LN_Z_LIQUID.get(z, ""))
           for number, z in enumerate(_published.ACTIVITIES, 1)]
    folder.save_table("activity-sweep", ["quantity", "activity", "value", "error", "paper"],
                      [[name, "", *ours, theirs] for name, ours, theirs in shared]
                      + [["ln_z_liquid", z, *ours, theirs] for z, ours, theirs in own])
    if fit is None:
        return

    page = folder.page
    curves = [_plot_profiles.absolute(curve, f"$z$ = {curve['activity']:.2f}")
              for curve in fit["curves"]]
    page.figure("activity-sweep", _plot_fits.family(curves, fit, "Spherical model"),
                "One run, reweighted to five activities, and one spherical fit to them all: only "
                "z_{L} differs among the curves.")
    rows = [[_tables.SYMBOLS[name], ours, theirs] for name, ours, theirs in shared]
    page.result(["Spherical model of the activity sweep", "This run", "Paper"], rows[:-1])
    page.table(["Shared", "This run", "Paper"], rows)
    page.table(["z", "ln z", "ln z_{L}", "Paper's ln z_{L}", "Sizes fitted", "rms residual / ε"],
               [[f"{z:.2f}", f"{math.log(z):.3f}", ours, theirs or "–", _tables.fit_range(curve),
                 f"{curve['rms_residual']:.3g}"]
                for (z, ours, theirs), curve in zip(own, fit["curves"])])
    page.text(f"The fit is {fit['weighting']}. Its errors are statistical: range and weighting "
              "move the parameters by more. The paper's ln z_{L} are matched by the ln z of its "
              "table, which has none for z = 20.70. The offset d depends on a normalisation that "
              "the paper leaves open.")
