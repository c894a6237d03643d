"""The paper's sweeps of the sphere's radius: profiles, critical radii and line tensions."""

from __future__ import annotations

from collections.abc import Mapping

from . import _plot_fits, _plot_profiles, _published, _style, _tables
from ._command import Result
from ._estimate import Estimate
from ._paper_folder import Folder, with_errors
from ._report_fits import RADIUS_CAPTION
from ._study import Study

# The strongest supersaturation needs it, and one kind serves for all.
_KIND = "metastable"


def add(folder: Folder) -> None:
    page = folder.page
    page.section("Radius sweep")
    sweeps = {temperature: _studies(folder, temperature) for temperature in _published.GAMMA}
    _profiles(folder, sweeps[_published.TEMPERATURE])

    page.section("Critical radius")
    fits = {temperature: _fit(folder, temperature, studies)
            for temperature, studies in sweeps.items()}
    if any(fit["points"] for fit in fits.values()):
        labels = {f"$T$ = {temperature:.3f}, $z_\\mathrm{{ref}}$ = "
                  f"{_published.REFERENCE_ACTIVITY[temperature]:.1f}": fit
                  for temperature, fit in fits.items()}
        page.figure("critical-radius", _plot_fits.critical_radii(labels),
                    f"{RADIUS_CAPTION} The activity z_{{ref}} is quoted at R = 7.")
        _radius_table(folder, fits)
    else:
        page.missing("the figure of critical radii", "no radius has a fit")
    _save_radii(folder, fits)

    page.section("Line tension")
    _line_tensions(folder, fits)


def _studies(folder: Folder, temperature: float) -> dict[int, Study]:
    names = {radius: f"radius-T{temperature:.3f}-R{radius}.h5" for radius in _published.RADII}
    absent = [radius for radius, name in names.items() if not (folder.path / name).exists()]
    if absent:
        folder.page.missing(f"R = {', '.join(map(str, absent))} at T = {temperature:.3f}",
                            f"{folder.path} has no {', '.join(names[r] for r in absent)}")
    activity = _published.REFERENCE_ACTIVITY[temperature]
    return {radius: study for radius, name in names.items() if radius not in absent and (
        study := folder.study(name, radius=radius, temperature=temperature, activity=activity))}


def _profiles(folder: Folder, studies: Mapping[int, Study]) -> None:
    curves = [_plot_profiles.relative(profile, f"$R$ = {study.setup.size:g}")
              for study in studies.values()
              if (profile := folder.analyse(study.files[0].name, "profile", study.files,
                                            kind=_KIND))]
    if curves:
        folder.page.figure("radius-sweep", _plot_profiles.profiles(curves, _style.RELATIVE),
                           "Metastable profiles on spheres of different radii, at T = 0.400 and "
                           "at the chemical potential of z = 20.90 for R = 7.")
    else:
        folder.page.missing("the profiles at T = 0.400", "no radius has one")


def _fit(folder: Folder, temperature: float, studies: Mapping[int, Study]) -> Result:
    """As from `fit critical-radius`, less the radii that fail; without `parameters` if it fails."""
    fit: Result = {"points": [], "curves": [], "warnings": []}
    files, usable = [], []
    for study in studies.values():
        name = study.files[0].name
        sphere = folder.analyse(f"fit of {name}", "fit spherical", study.files, kind=_KIND)
        if sphere is None:
            continue
        found = {**sphere, **sphere["parameters"]}
        fit["curves"] += sphere["curves"]
        point = {key: found.get(key, Estimate()) for key in _tables.SPHERE_COLUMNS}
        point.update(radius=study.setup.size, warnings=sphere["warnings"])
        fit["points"].append(point)
        if point["critical_radius"].known:
            files += study.files
            usable.append(point)
        else:
            folder.page.missing(f"the critical radius of {name}", "its profile has no barrier")
    what = f"r*(R) at T = {temperature:.3f}"
    if len(files) < 2:
        folder.page.missing(what, "it needs the critical radius on two spheres or more")
    elif curve := folder.analyse(what, "fit critical-radius", files, kind=_KIND):
        fit.update(parameters=curve["parameters"], warnings=curve["warnings"])
        fitted = {round(point["radius"], 6): point["fitted"] for point in curve["points"]}
        for point in usable:
            point["fitted"] = fitted[round(point["radius"], 6)]
    return fit


def _condition(temperature: float) -> str:
    return f"z_{{ref}} = {_published.REFERENCE_ACTIVITY[temperature]:.1f}, T = {temperature:.3f}"


def _r0(fit: Result) -> Estimate:
    found: Estimate = fit.get("parameters", {}).get("r0", Estimate())
    return found


def _radius_table(folder: Folder, fits: Mapping[float, Result]) -> None:
    folder.page.table(["", _tables.SYMBOLS["r0"], "Warnings"],
                      [[_condition(temperature), _r0(fit), _tables.doubts(fit)]
                       for temperature, fit in fits.items() if "parameters" in fit])
    keys = _tables.SPHERE_COLUMNS[:-1]
    folder.page.table(
        ["T", "R", *(_tables.SYMBOLS[key] for key in keys), "Sizes fitted", "Warnings"],
        [[f"{temperature:.3f}", f"{point['radius']:g}", *(point[key] for key in keys),
          _tables.fit_range(curve), _tables.doubts(point)] for temperature, fit in fits.items()
         for point, curve in zip(fit["points"], fit["curves"])])


def _save_radii(folder: Folder, fits: Mapping[float, Result]) -> None:
    keys = _tables.SPHERE_COLUMNS[:-1]
    folder.save_table(
        "critical-radius",
        ["temperature", "reference_activity", "radius", *with_errors([*keys, "r0"])],
        [[temperature, _published.REFERENCE_ACTIVITY[temperature], point["radius"],
          *(x for key in keys for x in point[key]), *_r0(fit)]
         for temperature, fit in fits.items() for point in fit["points"]])


def _line_tensions(folder: Folder, fits: Mapping[float, Result]) -> None:
    ours = {(temperature, point["radius"]): point["gamma"]
            for temperature, fit in fits.items() for point in fit["points"]}
    cells = {(temperature, radius): (ours.get((temperature, radius), Estimate()), theirs)
             for temperature, row in _published.GAMMA.items()
             for radius, theirs in zip(_published.RADII, row)}
    folder.page.text("γ / (ε/r_{m}), from an unweighted spherical fit to each metastable profile.")
    folder.page.table(
        ["R", *(name for temperature in fits for name in (_condition(temperature), "Paper"))],
        [[radius, *(cell for temperature in fits for cell in cells[temperature, radius])]
         for radius in _published.RADII])
    folder.save_table(
        "line-tension",
        ["temperature", "reference_activity", "radius", "gamma", "gamma_error", "paper"],
        [[temperature, _published.REFERENCE_ACTIVITY[temperature], radius, *gamma, theirs]
         for (temperature, radius), (gamma, theirs) in cells.items()])
