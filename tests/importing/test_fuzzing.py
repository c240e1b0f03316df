import pytest

from tests.importing.damage import damaged, readings


@pytest.mark.parametrize("seed", range(80))
def test_any_bytes_give_each_reader_a_result_or_a_refusal(seed, tmp_path):
    (tmp_path / "table").write_bytes(damaged(seed))
    for outcome in readings(tmp_path / "table"):
        assert outcome
        assert not isinstance(outcome, str) or outcome.endswith((".", "…"))
