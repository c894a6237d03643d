"""How results are named and laid out in a page's tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ._command import Result
from ._page import Page

SYMBOLS = {
    "gamma": "γ / (ε/r_{m})", "delta_phi": "Δφ / (ε/r_{m}²)", "d": "d / ε",
    "a": "a / (ε r_{m}²)", "b": "b / r_{m}²", "ln_z_liquid": "ln z_{L}",
    "liquid_density": "n_{L} / r_{m}⁻²", "gas_density": "n_{G∞} / r_{m}⁻²",
    "twin_gas_density": "Twin of n_{G∞} / r_{m}⁻²", "b2": "B_{2} / r_{m}²",
    "critical_size": "Measured critical size n*",
    "critical_radius": "Critical radius r* / r_{m}",
    "r0": "r*_{0} / r_{m}",
}
COEXISTENCE = {"activity": "Coexistence activity z", "gas_density": "Gas density / r_{m}⁻²",
               "liquid_density": "Liquid density / r_{m}⁻²"}
SPHERE_COLUMNS = ("critical_size", "liquid_density", "critical_radius", "gamma")


def trust(result: Result, key: str) -> str:
    """Whether the errors of a result, whose main estimate is `key`, can be believed."""
    if not result[key].known:
        return "–"
    return "passed" if result["errors_trusted"] else "⚠ errors not trusted"


def doubts(fit: Result) -> str:
    return f"⚠ {len(fit['warnings'])}, see above" if fit["warnings"] else "none"


def fit_range(curve: Result) -> str:
    return "{:g}–{:g}".format(*curve["range"])


def quantities(fit: Result) -> dict[str, str]:
    """What a fit's curves share, by name, with held parameters marked."""
    found = {**{name: fit[name] for name in SYMBOLS if name in fit}, **fit["parameters"]}
    return {name: str(found[name]) + (" (held)" if name in fit["fixed"] else "")
            for name in SYMBOLS if name in found}


def compare_fits(page: Page, fits: Mapping[str, Result]) -> None:
    """Fits to one curve, with a column for each."""
    columns = [quantities(fit) for fit in fits.values()]
    rows = [[symbol, *(column.get(name, "") for column in columns)]
            for name, symbol in SYMBOLS.items() if any(name in column for column in columns)]
    rows += [["Sizes fitted", *(fit_range(fit["curves"][0]) for fit in fits.values())],
             ["Weighting", *(fit["weighting"] for fit in fits.values())],
             ["rms residual / ε", *(f"{fit['rms_residual']:.3g}" for fit in fits.values())],
             ["Warnings", *map(doubts, fits.values())]]
    page.table(["", *fits], rows)


def joint_fit(page: Page, fit: Result, labels: Sequence[str], own: str) -> None:
    """One fit to several curves: what they share, and then the parameter `own` of each."""
    shared = {name: text for name, text in quantities(fit).items() if name != own}
    page.table([SYMBOLS[name] for name in shared] + ["Weighting", "Warnings"],
               [[*shared.values(), fit["weighting"], doubts(fit)]])
    page.table(["", SYMBOLS[own], "Sizes fitted", "rms residual / ε"],
               [[label, curve["parameters"][own], fit_range(curve),
                 f"{curve['rms_residual']:.3g}"] for label, curve in zip(labels, fit["curves"])])
