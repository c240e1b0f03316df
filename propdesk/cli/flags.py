"""Arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from propdesk.portfolio import InputError
from propdesk.portfolio.files import describe_saved
from propdesk.portfolio.storage import backup_paths

File = Annotated[Path, typer.Argument(metavar="FILE", help="A .propdesk portfolio.")]
Output = Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The file to write.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def refuse_overwrite(output: Path, *inputs: Path | None) -> None:
    for each in inputs:
        if each and each.exists() and output.exists() and each.samefile(output):
            raise InputError(f"{output} is also an input. Give -o another name.")


def replacing_note(output: Path, *, is_portfolio: bool = True) -> list[str]:
    """What saving will replace, and where that is kept. Ask before saving."""
    if not output.is_file():
        return []
    held = ""
    if is_portfolio:
        described = describe_saved(output)
        held = f"It held {described}. " if described else "It was not a readable portfolio. "
    # Backups lie beside the file itself, not beside a link to it.
    newest, second, *_, oldest = backup_paths(output.resolve() if output.is_symlink() else output)
    place = newest if output.is_symlink() else newest.name
    kept = f"It is kept as {place}."
    if newest.exists():
        kept = (
            f"If it differed, it is kept as {place}, and the versions before it as "
            f"{second.name} to {oldest.name}."
        )
    return [f"The earlier {output.name} was replaced. {held}{kept}"]
