"""Draws a study's chart with pyqtgraph, for screen and paper alike."""
