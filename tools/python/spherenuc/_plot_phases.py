"""Figures of gas–liquid coexistence."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from . import _snapshot, _style
from ._command import Result
from ._plot_profiles import Curve, draw_curve


def phase_diagram(systems: Mapping[str, Sequence[Result]],
                  snapshots: Sequence[_snapshot.Snapshot] = ()) -> Figure:
    """The coexistence points of each system, below a row of snapshots if there is one."""
    figure, axes = _snapshot.above_axes(snapshots)
    looks = itertools.cycle(zip(_style.COLOURS, _style.MARKERS, itertools.cycle(("full", "none"))))
    for (label, points), (colour, marker, fill) in zip(systems.items(), looks):
        points = sorted(points, key=lambda point: float(point["temperature"]))
        for phase in ("gas_density", "liquid_density") if points else ():
            value, error = np.array([point[phase] for point in points]).T
            axes.errorbar(value, [point["temperature"] for point in points], xerr=error,
                          marker=marker, fillstyle=fill, markersize=6, color=colour, linewidth=1,
                          label=label if phase == "gas_density" else None)
    axes.set(xlabel=r"Density $N/A_0$ / $r_\mathrm{m}^{-2}$", ylabel=_style.TEMPERATURE,
             xlim=(0, None))
    axes.locator_params(axis="y", nbins=6)
    axes.legend(loc="lower center")
    return figure


def distributions(by_label: Mapping[str, Result]) -> Figure:
    figure = _style.new_figure(6.8 if len(by_label) > 1 else 5.2)
    axes = figure.subplots()
    for (label, found), colour in zip(by_label.items(), _style.ordered_colours(len(by_label))):
        draw_curve(axes, Curve(label, found["particles"], found["ln_p"], found["error"]), colour)
    axes.set(xlabel="Particles on the surface $N$", ylabel=r"$\ln P(N)$")
    if len(by_label) > 1:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + len(by_label) // 17)
    else:
        axes.set_title(*by_label)
    return figure


def voronoi_areas(found: Result) -> Figure:
    figure = _style.new_figure(5.2, 3.2)
    axes = figure.subplots()
    axes.fill_between(found["area"], found["count"], step="mid", color=_style.SKY, linewidth=0)
    axes.axvline(found["peak_area"].value, color=_style.RED, linestyle="--", label="Peak")
    axes.set(xlabel=r"Area of a Voronoi cell / $r_\mathrm{m}^2$", ylabel="Cells", ylim=(0, None))
    axes.legend()
    return figure
