from propdesk.importing.files.cells import Percent
from propdesk.importing.files.sources import open_bytes, open_file
from tests.builders import SAMPLES


def sheets(data, name="t.xls"):
    return open_bytes(data.encode() if isinstance(data, str) else data, name).sheets


def sheet(data):
    [only] = sheets(data)
    return only


def sample_sheet(name):
    [only] = open_file(SAMPLES / "files" / name).sheets
    return only


def percents(read):
    return {
        (row, column): cell
        for row, cells in enumerate(read.rows)
        for column, cell in enumerate(cells)
        if isinstance(cell, Percent)
    }
