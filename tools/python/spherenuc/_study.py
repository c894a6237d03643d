"""Sorts run files into studies: those of one system and condition, which pool."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from . import _file

Item = TypeVar("Item")


@dataclass(frozen=True)
class Setup:
    """What a run simulates. Runs with equal setups pool."""

    shape: str
    size: float  # A sphere's radius, or a plane's side.
    model: Hashable  # The potential and the cluster cut-off.
    diameter: float  # Of a particle.
    particles: int | None  # None if grand canonical.
    conditions: tuple[tuple[float, float | None], ...]  # Each distinct (T, z).
    flat: bool

    @property
    def area(self) -> float:
        return 4 * math.pi * self.size**2 if self.shape == "sphere" else self.size**2

    @property
    def system(self) -> Hashable:
        return self.shape, self.size, self.model

    @property
    def surface(self) -> str:
        return f"{self.shape}, {'R' if self.shape == 'sphere' else 'L'} = {self.size:.5g}"

    def describe(self) -> list[str]:
        """Such as ["sphere, R = 7", "T = 0.4", "z = 20.9"]."""
        def span(values: Iterable[float | None]) -> str:
            known = sorted(value for value in values if value is not None)
            return "–".join(dict.fromkeys(f"{value:.6g}" for value in (known[0], known[-1])))

        temperatures, activities = zip(*self.conditions)
        filling = f"z = {span(activities)}" if self.particles is None else f"N = {self.particles}"
        return [self.surface, f"T = {span(temperatures)}", filling]


@dataclass(eq=False)
class Study:
    setup: Setup
    files: list[Path]
    label: str = ""  # In full.
    legend: str = ""  # Only what sets it apart from the report's other studies.
    tag: str = ""  # Ends a label that would otherwise equal another study's.
    suffix: str = ""  # Of the names of its figures.
    umbrella: bool = False
    complete: bool = True
    yaml: dict[Path, str] = field(default_factory=dict)


def read_study(path: Path) -> Study:
    with _file.open_run(path) as file:
        yaml = _file.text(file["input/yaml"][()])
        states = _file.columns(file, "results/states")
        table = [tuple(file["input"][name][()].tolist())
                 for name in ("table_r", "table_energy") if name in file["input"]]
        surface, potential = _section(yaml, "surface"), _section(yaml, "potential")
        potential.pop("file", None)
        temperatures = states["temperature"].tolist()
        canonical = "activity" not in states
        activities = [None] * len(temperatures) if canonical else states["activity"].tolist()
        sphere = surface["shape"] == "sphere"
        setup = Setup(
            shape="sphere" if sphere else "plane",
            size=float(surface["radius" if sphere else "side"]),
            model=(*potential.items(), *table, _section(yaml, "clusters")["cutoff"]),
            diameter=min(zip(table[1], table[0]))[1] if table else 1.0,
            particles=int(states["particles"][0]) if canonical else None,
            conditions=tuple(sorted(set(zip(temperatures, activities)))),
            flat="lowest" in states)
        complete = bool(file["results/complete"][()])
    label = ", ".join(setup.describe())
    return Study(setup, [path], label, label, umbrella="target" in states, complete=complete,
                 yaml={path: yaml})


def find_studies(paths: Sequence[Path]) -> list[Study]:
    """In order of surface and condition. A file that is named twice counts once."""
    singles = {path.resolve(): read_study(path) for path in paths}
    studies = []
    for first, *others in grouped(singles.values(), lambda study: study.setup):
        for other in others:
            first.files += other.files
            first.yaml |= other.yaml
            first.umbrella |= other.umbrella
            first.complete &= other.complete
        studies.append(first)
    studies.sort(key=lambda study: (study.setup.shape != "sphere", study.setup.size,
                                    study.setup.particles or 0, study.setup.conditions))
    _name(studies)
    return studies


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


def _name(studies: Sequence[Study]) -> None:
    if len(studies) == 1:
        return
    parts = [study.setup.describe() for study in studies]
    varies = [len(set(column)) > 1 for column in zip(*parts)]
    labels = [study.label for study in studies]
    for number, (study, own) in enumerate(zip(studies, parts), 1):
        study.suffix = f"-{number}"
        words = [word for word, shown in zip(own, varies) if shown]
        if labels.count(study.label) > 1:  # They differ in potential, cut-off or sampling.
            words.append(f"study {number}")
            study.tag = f", study {number}"
            study.label += study.tag
        study.legend = ", ".join(words)


def _section(yaml: str, name: str) -> dict[str, str]:
    """The keys of one section of a resolved input, which has one key to a line."""
    block = re.search(rf"^{name}:\n((?:  .*\n?)*)", yaml, re.MULTILINE)
    return dict(re.findall(r"^  (\w+): (.*)", block[1] if block else "", re.MULTILINE))
