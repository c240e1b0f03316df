import random

import pytest

from propdesk.portfolio import InputError
from tests.builders import SAMPLES
from tests.importing.files.sheets import sheets

PIECES = [
    *(b"<table>", b"</table>", b"<tr>", b"</tr>", b"<tfoot>", b"<col span=0>", b"<![x", b"<!--"),
    *(b"<td rowspan=0 colspan=3>", b"<td rowspan=2><table><td>1<td>2<tr><td>3</table>"),
    *(b'<td x:num="1e999">1', b"<style>.a{{", b"&#99999999999;", b"&#xD800;", b"\xff", b"\0"),
    *(b"<Row>", b"<Cell/>", b'<Cell ss:Index="0" ss:MergeDown="9"/>', b"<Worksheet/>", b"<Data/>"),
    b'<Cell><Data ss:Type="DateTime">0000</Data></Cell>',
]
ARCHIVE = b"MIME-Version: 1.0\nContent-Type: text/html; charset=utf-8\n\n"


@pytest.mark.parametrize(
    ("name", "before"), [("html_as.xls", b""), ("html_as.xls", ARCHIVE), ("xml2003_as.xls", b"")]
)
def test_any_damage_gives_sheets_or_a_refusal(name, before):
    draw, whole = random.Random(1), before + (SAMPLES / "files" / name).read_bytes()
    for _ in range(500):
        data = whole
        for _ in range(draw.randint(1, 6)):
            at = draw.randrange(len(data))
            at = draw.choice([at, data.find(b"<", at)])
            data = data[:at] + draw.choice(PIECES) + data[at + draw.choice([0, 0, 0, 9]) :]
        try:
            outcome = sheets(data)
        except InputError as refusal:
            outcome = str(refusal).startswith("t.xls")
        assert outcome, data
