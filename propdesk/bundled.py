"""Files that ship with the program."""

from pathlib import Path


def resource(name: str) -> Path:
    """A wheel holds the resources inside the package; a checkout holds them beside it."""
    package = Path(__file__).resolve().parent
    inside = package / "resources"
    return (inside if inside.is_dir() else package.parent / "resources") / name


EXAMPLE = "example.propdesk"
