"""The calls to the `spherenuc` command that one report makes."""

from __future__ import annotations

import re
import shlex
from collections.abc import Sequence
from pathlib import Path

from . import _command
from ._command import Result
from ._errors import Error, MissingProgram
from ._page import Page


class Analysis:
    """Runs each call once, and puts its warnings, or a note of its failure, on the page."""

    def __init__(self, page: Page) -> None:
        self._page = page
        self._outcomes: dict[tuple[str, ...], Result | Error] = {}
        self._echoes: set[str] = set()  # The warnings shown, as a fit would pass them on.

    def __call__(self, what: str, command: str, files: Sequence[Path],
                 **options: object) -> Result | None:
        """The result; or None, and then the page says why `what` is not available."""
        words = tuple(_command.arguments(command, files, **options))
        if words not in self._outcomes:
            try:
                self._outcomes[words] = _command.result_of(words)
            except MissingProgram:
                raise
            except Error as error:
                self._outcomes[words] = error
        outcome = self._outcomes[words]
        if isinstance(outcome, Error):
            self._page.missing(what, str(outcome))
            return None
        names = " + ".join(_command.arguments("", files))
        for warning in outcome["warnings"]:
            if re.sub(r" at z = [\d.]+: ", ": ", warning, count=1) not in self._echoes:
                self._page.warn(what, warning)
                self._echoes.add(f"{names}: {warning}")
        return outcome

    def list_calls(self) -> None:
        self._page.section("Commands")
        self._page.text("Every result above is the output of one of these commands.")
        self._page.listing(f"{len(self._outcomes)} command(s)", "\n".join(
            shlex.join(["spherenuc", *words]) for words in self._outcomes))
