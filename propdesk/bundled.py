"""Files that ship with the program."""

from pathlib import Path

EXAMPLE = "example.propdesk"


def _folder(name: str) -> Path:
    """A wheel or an installed program holds it inside the package; a checkout holds it beside."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name


def resource(name: str) -> Path:
    return _folder("resources") / name


def manual() -> Path:
    """The folder of the manual's pages and pictures."""
    return _folder("docs")
