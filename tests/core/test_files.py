import pytest

from vqdb.core.files import whole


def test_a_failed_write_leaves_the_old_file_alone(tmp_path):
    def fail_halfway():
        with whole(tmp_path / "table.csv") as partial:
            partial.write_text("half")
            raise OSError("disk full")

    (tmp_path / "table.csv").write_text("old")
    with pytest.raises(OSError, match="disk full"):
        fail_halfway()
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"table.csv": "old"}
