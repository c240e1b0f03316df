"""A command that writes over a portfolio says what that held, and where it is now."""

from pathlib import Path

import pytest

from propdesk.portfolio import load_portfolio
from tests.builders import SAMPLES

IMPORT = f"import '{SAMPLES / 'rent_roll.csv'}' --date 2026-12-31 -o fund.propdesk"


def test_each_import_says_what_it_replaced_and_keeps_it(cli):
    first = cli.json(f"{IMPORT} --name First --loans '{SAMPLES / 'loans.csv'}'")
    assert "replaced" not in " ".join(first["notes"])
    told = " ".join(cli.json(f"{IMPORT} --name Second")["notes"])
    counts = "{property_count} properties, {lease_count} leases and {loan_count} loans"
    assert f'It held "First" at 2026-12-31, with {counts.format(**first)}.' in told
    assert "It is kept as fund.propdesk.bak." in told
    assert "fund.propdesk.2.bak" in " ".join(cli.json(f"{IMPORT} --name Third")["notes"])
    kept = [load_portfolio(f"fund.propdesk{end}").name for end in (".bak", ".2.bak")]
    assert kept == ["Second", "First"]


@pytest.mark.parametrize(
    "text", ["", "Notes", "[1]", '{"format": "propdesk", "version": 1, "properties": [3]}']
)
def test_a_file_that_is_no_portfolio_is_called_so_and_kept(cli, text):
    Path("fund.propdesk").write_text(text)
    assert "not a readable portfolio" in " ".join(cli.json("example -o fund.propdesk")["notes"])
    assert Path("fund.propdesk.bak").read_text() == text
