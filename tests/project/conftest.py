import fcntl
import os

import pytest

from tests.project.projects import Project


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """One finished project, shared by all workers. Copy it before changing it."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent
    folder = shared / "a lab's project"
    with (shared / "built.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            assert Project.make(folder).run().encodes == 2
    return Project(folder)


@pytest.fixture
def project(built, tmp_path):
    """A finished project to change."""
    return built.copy(tmp_path / "project")


@pytest.fixture
def fresh(tmp_path):
    """The same project before its first run."""
    return Project.make(tmp_path / "fresh")
