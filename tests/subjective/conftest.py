"""Fixtures for the tests of playlists, votes and scores."""

import pytest

from tests.subjective.simulated import simulated_database


@pytest.fixture
def write(tmp_path):
    """Save text, or a DataFrame as CSV, and give the path."""

    def write(content, name="votes.csv"):
        text = content if isinstance(content, str) else content.to_csv(index=False)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def database():
    return simulated_database()
