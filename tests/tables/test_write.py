import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vqdb.tables.read import read_table
from vqdb.tables.write import columns_of, guard, to_csv, unguard, write_table

AWKWARD = st.text("ab07=+-@'\",;|\t\r\n. é#", max_size=8)


def test_values_have_one_spelling():
    values = [None, pd.NA, np.nan, np.True_, False, np.int64(3), 2.0, -0.0, 1 / 3, -np.inf, 1e20]
    written = to_csv({"n": range(len(values)), "x": values}).splitlines()[1:]
    expected = ["", "", "", "true", "false", "3", "2", "0", "0.333333333", "-inf", "1e+20"]
    assert [line.split(",")[1].lstrip("'") for line in written] == expected


@pytest.mark.parametrize("text", ["=1+1", "+a", "-a", "@SUM(A1)", " =1", "\t1", "'=1"])
def test_formulas_stay_text(text):
    assert to_csv({"name": [text]}) == f"name\n'{text}\n"


def test_negative_numbers_stay_numbers():
    assert to_csv({"x": [-1.5, -2e-12, "-3"]}) == "x\n-1.5\n-2e-12\n-3\n"


def test_rows_become_columns():
    assert columns_of([{"a": 1}, {"b": 2, "a": 3}]) == {"a": [1, 3], "b": [None, 2]}


@given(AWKWARD)
def test_unguard_undoes_guard(text):
    assert unguard(guard(text)) == text


@given(st.lists(st.tuples(AWKWARD.map(str.strip), st.floats()), min_size=1, max_size=6))
def test_what_is_written_is_read_back(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "round_trip.csv"
    names, values = map(list, zip(*rows, strict=True))
    write_table({"source": names, "value": values, "frame": range(len(rows))}, path)
    table = read_table(path)
    assert table.text("source") == names
    np.testing.assert_allclose(table.numbers("value"), values, rtol=1e-8)
