"""What a page's styles say about a row or a cell: whether it is hidden, and its number format."""

import re

from propdesk.importing.files.workbooks.package import Attributes

_CLASS = re.compile(r"(?:t[dhr]|col)?\.([\w-]+)")
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*collapse", re.IGNORECASE)
_FORMAT = re.compile(r"""mso-number-format\s*:\s*("[^"]*"|'[^']*'|[^;]*)""", re.IGNORECASE)
# A sign by its code, or after a backslash.
_ESCAPE = re.compile(r"\\(?:(00[\dA-Fa-f]{2})|(.))")
_LONGEST = 10_000


class Styles:
    """Only rules for one class are followed, which is all that exports use for cells."""

    def __init__(self, rules: str = "") -> None:
        self._classes: dict[str, str] = {}
        self.add(rules)

    def add(self, rules: str) -> None:
        depth, selectors = 0, ""
        for piece in re.split(r"([{}])", rules.replace("<!--", "")):
            if piece in ("{", "}"):
                depth = max(depth + (1 if piece == "{" else -1), 0)
            elif depth == 0:
                selectors = piece.rpartition("*/")[2]
            elif depth == 1:  # deeper ones are for print or for narrow screens
                for found in map(_CLASS.fullmatch, map(str.strip, selectors.split(","))):
                    if found:
                        earlier = self._classes.get(found[1], "")
                        self._classes[found[1]] = f"{piece[:_LONGEST]};{earlier}"[:_LONGEST]

    def _declarations(self, attributes: Attributes) -> str:
        of_classes = (self._classes.get(name, "") for name in attributes.get("class", "").split())
        return ";".join([attributes.get("style", ""), *of_classes])

    def hides(self, attributes: Attributes) -> bool:
        return "hidden" in attributes or bool(_HIDDEN.search(self._declarations(attributes)))

    def number_format(self, attributes: Attributes) -> str:
        if "sdnum" in attributes:  # LibreOffice's: two locales, then the format
            return attributes["sdnum"].split(";", 2)[-1]
        found = _FORMAT.search(self._declarations(attributes))
        code = found[1].strip("\"' ") if found else ""
        return _ESCAPE.sub(lambda sign: sign[2] or chr(int(sign[1], 16)), code)
