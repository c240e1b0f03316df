"""What the commands that write a file share."""

from collections.abc import Sequence
from pathlib import Path

from propdesk.cli import output
from propdesk.portfolio import InputError


def require_suffix(flag: str, file: Path, what: str, *suffixes: str) -> str:
    if file.suffix.lower() not in suffixes:
        raise InputError(f"{flag} {file}: {what}. End the name with {' or '.join(suffixes)}.")
    return file.suffix.lower()


def done(file: Path, sentence: str, notes: Sequence[str], json: bool) -> None:
    if json:
        print(output.as_json({"file": str(file), "notes": list(notes)}))
    else:
        print("\n".join(filter(None, (sentence, output.bullets(notes)))))
