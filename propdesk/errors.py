"""The one error that users are meant to see, and where they can mend its cause."""

from dataclasses import dataclass
from typing import Literal

Place = Literal[
    "properties",
    "leases",
    "loans",
    "corrections",
    "assumptions",
    "liabilities",
    "other assets",
    "stress tests",
    "earlier",
    "series",
    "scenarios",
    "strategies",
    "settings",
]


@dataclass(frozen=True, slots=True)
class Remedy:
    """The data to change, and the name of its field or setting if there is just one.

    The window and the command line each offer it in their own form.
    """

    place: Place
    field: str = ""


class InputError(ValueError):
    """Bad input. The message names the place, the cause and the remedy."""

    def __init__(self, *arguments: object, remedy: Remedy | None = None) -> None:
        super().__init__(*arguments)
        self.remedy = remedy
