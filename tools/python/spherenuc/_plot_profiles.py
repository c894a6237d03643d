"""Figures of free energy profiles."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from . import _snapshot, _style
from ._command import Result
from ._file import Array


class Curve(NamedTuple):
    """Values with errors, at whole numbers of particles."""

    label: str
    size: Array
    value: Array
    error: Array

    def where(self, keep: Array) -> Curve:
        return Curve(self.label, self.size[keep], self.value[keep], self.error[keep])


def absolute(profile: Result, label: str = "") -> Curve:
    """F(n), of a profile or of a fit's curve."""
    return Curve(label, *(np.asarray(profile[key]) for key in ("size", "free_energy", "error")))


def relative(profile: Result, label: str = "") -> Curve:
    """F(n) − F(1)."""
    return Curve(label, *(np.asarray(profile[key])
                          for key in ("size", "relative_free_energy", "relative_error")))


def draw_curve(axes: Any, curve: Curve, colour: Any, **line: Any) -> None:
    """A line in its error band, broken wherever a size was not sampled."""
    gaps = np.flatnonzero(np.diff(curve.size) > 1) + 1
    size, value, error = (np.insert(column.astype(float), gaps, np.nan) for column in curve[1:])
    axes.fill_between(size, value - error, value + error, color=colour, alpha=0.28, linewidth=0)
    axes.plot(size, value, color=colour, label=curve.label or None, **line)


def draw_barrier(axes: Any, profile: Result) -> None:
    """A grand canonical profile, with its barrier marked."""
    draw_curve(axes, relative(profile), _style.BLUE)
    axes.axhline(0, color=_style.GREY, linewidth=0.6, linestyle=":")
    axes.set(xlabel=_style.SIZE, ylabel=_style.RELATIVE, xlim=(0, None))
    barrier, size = profile["barrier"], profile["critical_size"]
    if not (barrier.known and size.known):
        return
    axes.annotate("", (size.value, barrier.value), (size.value, 0), arrowprops={
        "arrowstyle": "<->", "color": _style.RED, "shrinkA": 0, "shrinkB": 0})
    low, high = axes.get_ylim()
    axes.set_ylim(low, max(high, barrier.value + 0.3 * (barrier.value - low)))
    doubt = "" if profile["errors_trusted"] else "\n(errors not trusted)"
    axes.text(0.04, 0.96, f"$\\Delta F^*$ = {barrier} $\\varepsilon$\n$n^*$ = {size}{doubt}",
              transform=axes.transAxes, verticalalignment="top", fontsize=9)


def barrier(profile: Result) -> Figure:
    figure = _style.new_figure()
    draw_barrier(figure.subplots(), profile)
    return figure


def profiles(curves: Sequence[Curve], ylabel: str) -> Figure:
    figure = _style.new_figure(5.2 if len(curves) == 1 else 6.6)
    axes = figure.subplots()
    for curve, colour in zip(curves, _style.ordered_colours(len(curves))):
        draw_curve(axes, curve, colour)
    axes.set(xlabel=_style.SIZE, ylabel=ylabel)
    if len(curves) > 1:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + len(curves) // 17)
    return figure


def overview(droplet: _snapshot.Snapshot, profile: Result, title: str) -> Figure:
    figure = _style.new_figure(8.2, 3.5)
    left, right = figure.subfigures(1, 2, width_ratios=(2, 3))
    _snapshot.draw(left, [droplet], legend="bottom")
    axes = right.subplots()
    draw_barrier(axes, profile)
    axes.set_title(title, fontsize=9)
    return figure
