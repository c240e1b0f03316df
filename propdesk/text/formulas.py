"""Text that a spreadsheet would take for a formula."""

import re

_FORMULA = re.compile(r"'*\s*(?:[=@]|[+-](?![\d.,]+%?\Z))")


def guarded(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name such as =1+1 in a CSV file or paste."""
    return "'" + text if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text.removeprefix("'") if _FORMULA.match(text) else text
