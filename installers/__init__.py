"""Builds and checks the installers. None of this is part of the Python package."""
