"""A report's section on the theories that apply to its profiles."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from . import _plot_fits as plot
from . import _tables
from ._analysis import Analysis
from ._command import Result
from ._page import Page
from ._plot_profiles import absolute
from ._study import Study, grouped

RADIUS_CAPTION = ("Geodesic radius of the critical cluster against the radius of the sphere. "
                  "Dashed: the fitted r* = R arctan(r*_{0}/R). A negative r*_{0} stands for "
                  "critical clusters that cover more than half of the sphere.")


@dataclass
class Fits:
    page: Page
    analyse: Analysis
    kind: str
    size_range: str | None
    gamma: float | None
    liquid_density: float | None

    def add(self, profiles: Mapping[Study, Result]) -> None:
        self.page.section("Fits")
        nucleating = [study for study, profile in profiles.items()
                      if study.setup.particles is None and profile["barrier"].known]
        spheres = [study for study in nucleating if study.setup.shape == "sphere"]
        canonical = [study for study in profiles if study.setup.particles is not None]

        def isotherm(study: Study) -> tuple[object, float]:
            return study.setup.system, study.setup.conditions[0][0]

        def chemical_potential(study: Study) -> tuple[object, float, str]:
            profile = profiles[study]
            per_area = profile["activity"] / study.setup.area
            return study.setup.model, profile["temperature"], f"{per_area:.4g}"

        sweeps = [_distinct(group) for group in grouped(spheres, isotherm)]
        for suffix, group in zip(_suffixes(), (group for group in sweeps if len(group) > 1)):
            self._activities(group, suffix)
        sweeps = [_distinct(group) for group in grouped(spheres, chemical_potential)]
        for suffix, group in zip(_suffixes(), (group for group in sweeps if len(group) > 1)):
            if len({study.setup.size for study in group}) > 1:
                self._radii(group, suffix)
        for study in nucleating:
            self._models(study, profiles[study])
        for suffix, group in zip(_suffixes(), grouped(canonical, isotherm)):
            self._droplets(group, suffix)

    def _fit(self, what: str, model: str, studies: Sequence[Study],
             **options: object) -> Result | None:
        files: list[Path] = [path for study in studies for path in study.files]
        return self.analyse(what, f"fit {model}", files, kind=self.kind, range=self.size_range,
                            **options)

    def _models(self, study: Study, profile: Result) -> None:
        self.page.heading(study.label)
        sphere = study.setup.shape == "sphere"
        if not sphere and self.liquid_density is None:
            self.page.text("On the plane, a fit of the planar model needs --liquid-density.")
            return
        fits = {}
        for model in plot.MODELS if sphere else ["planar"]:
            fit = self._fit(f"{plot.MODELS[model]} fit ({study.label})", model, [study],
                            liquid_density=None if model == "spherical" else self.liquid_density)
            if fit:
                fits[model] = fit
        if fits:
            self.page.figure(f"models{study.suffix}", plot.models_side_by_side(profile, fits),
                             "The profile (grey) with each model, over the sizes to which it was "
                             "fitted, and the residuals.")
            _tables.compare_fits(self.page, {plot.MODELS[m]: fit for m, fit in fits.items()})

    def _activities(self, group: Sequence[Study], suffix: str) -> None:
        where = ", ".join(group[0].setup.describe()[:2])
        self.page.heading(f"Activity sweep: {where}")
        fit = self._fit(f"fit of the activity sweep ({where})", "spherical", group)
        if fit:
            curves = [absolute(curve, f"z = {curve['activity']:.6g}") for curve in fit["curves"]]
            self.page.figure(f"activity-sweep{suffix}", plot.family(curves, fit, "Spherical model"),
                             "One spherical fit to all activities; only z_{L} differs among them.")
            _tables.joint_fit(self.page, fit, [curve.label for curve in curves], "ln_z_liquid")

    def _radii(self, group: Sequence[Study], suffix: str) -> None:
        where = group[0].setup.describe()[1]
        self.page.heading(f"Radius sweep: {where}")
        fit = self._fit(f"fit of the critical radius ({where})", "critical-radius", group)
        if fit:
            self.page.figure(f"critical-radius{suffix}", plot.critical_radii({where: fit}),
                             RADIUS_CAPTION)
            self.page.table([_tables.SYMBOLS["r0"], "Warnings"],
                            [[fit["parameters"]["r0"], _tables.doubts(fit)]])
            self.page.table(
                ["R", *(_tables.SYMBOLS[key] for key in _tables.SPHERE_COLUMNS), "Sizes fitted"],
                [[f"{point['radius']:g}", *(point[key] for key in _tables.SPHERE_COLUMNS),
                  _tables.fit_range(curve)] for point, curve in zip(fit["points"], fit["curves"])])

    def _droplets(self, group: Sequence[Study], suffix: str) -> None:
        where = ", ".join(group[0].setup.describe()[:2])
        self.page.heading(f"Droplets: {where}")
        if self.gamma is None:
            self.page.text("The Rao–Berne fit needs the line tension: give --gamma.")
            return
        fit = self._fit(f"Rao–Berne fit ({where})", "rao-berne", group, gamma=self.gamma,
                        liquid_density=self.liquid_density)
        if fit:
            curves = [absolute(curve, f"N = {curve['particles']:g}") for curve in fit["curves"]]
            self.page.figure(f"rao-berne{suffix}", plot.family(curves, fit, "Rao–Berne model"),
                             "The fitted part of each profile, with the modified Rao–Berne model.")
            _tables.joint_fit(self.page, fit, [curve.label for curve in curves], "d")
            self.page.listing("Notes of the fit", "\n".join(fit["notes"]))


def _distinct(group: Sequence[Study]) -> list[Study]:
    """One study for each radius and condition: umbrella and flat-histogram runs do not pool."""
    return [same[0] for same in grouped(group, lambda s: (s.setup.size, s.setup.conditions))]


def _suffixes() -> Iterator[str]:
    return itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
