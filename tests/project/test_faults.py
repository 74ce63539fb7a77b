"""After any fault, the next run needs no help and ends with the same bytes."""

import os
import resource
import signal
import time
from contextlib import suppress
from functools import partial

import pytest


def wait_for(condition, process):
    deadline = time.monotonic() + 600
    while not condition():
        assert process.poll() is None, process.stdout.read().decode()
        assert time.monotonic() < deadline
        time.sleep(0.01)


def has_begun(project, stage):
    return (
        any(project.folder.glob(f"logs/{stage}/**/*.log"))
        or (project / f"logs/{stage}.log").exists()
    )


def kill(process):
    """SIGKILL a run that was started in a session of its own, with its jobs."""
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.communicate()


def test_sigkill_at_every_stage(fresh, built):
    for stage in ("analyse", "select", "reference", "encode", "measure", "database", "manifest"):
        process = fresh.start("--cores", "1", start_new_session=True)
        try:
            wait_for(partial(has_begun, fresh, stage), process)
        finally:
            kill(process)
        assert not (fresh / "results/manifest.json").exists()
    assert "resuming" in fresh.run("--cores", "1").err
    assert fresh.results() == built.results()  # also: one core against two, in another folder


def test_a_full_disk(fresh, built):
    """No file may grow past a size that the references need and the tables do not."""

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (25_000, 25_000))

    run = fresh.run(succeeds=False, preexec_fn=limit)
    assert "File too large" in run.err
    assert not list(fresh.folder.glob("results/references/*"))
    (fresh / "results/.partial-1-features.csv").write_text("of a job that was killed alone")
    fresh.run()
    assert fresh.results() == built.results()


@pytest.mark.parametrize(
    ("fault", "message"),
    [("kill -s SEGV $$", "crashed"), ("exec sleep 600", "no progress")],
)
def test_a_failed_encode_stops_no_other_and_leaves_no_table(project, fault, message):
    (project / "tools/fault").write_text(f'case "$*" in *qp=40*) {fault} ;; esac\n')
    project.configure(
        conditions=[{"qp": [32, 40, 45]}],
        selection={"count": 1, "include": ["slow"]},
        stall_seconds=4,
    )
    run = project.run("--keep-going", succeeds=False)
    assert "logs/encode/slow/x265_qp40.hevc.log" in run.err
    assert message in run.err
    assert (project / "results/frames/slow/x265_qp45.csv").exists()
    assert (
        not {"database.csv", "manifest.json", "encodes/slow/x265_qp40.hevc"}
        & project.results().keys()
    )
    (project / "tools/fault").unlink()
    assert project.run().encodes == 1
    assert project.table("database")["qp"].tolist() == [32, 40, 45]


def test_a_live_run_keeps_its_lock(project):
    (project / "tools/fault").write_text('while [ -f "$here/fault" ]; do sleep 0.05; done\n')
    (project / "tools/encodes").unlink()
    project.configure(conditions=[{"qp": [32, 40]}])
    first = project.start(start_new_session=True)
    try:
        wait_for((project / "tools/encodes").exists, first)
        assert "another run is at work" in project.run(succeeds=False).err
        assert any((project / ".snakemake/locks").iterdir())
        (project / "tools/fault").unlink()
        first.wait(600)
    finally:
        kill(first)
    assert first.returncode == 0
    assert len(project.table("database")) == 4
