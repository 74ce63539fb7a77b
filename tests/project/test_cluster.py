"""The cluster profiles, on the one-node SLURM that `.ci/slurm start` gives."""

import os
import subprocess

import pytest

from tests.project.projects import CHECKOUT

pytestmark = pytest.mark.skipif(
    not os.environ.get("VQDB_TEST_SLURM"), reason="VQDB_TEST_SLURM does not say that SLURM is up"
)

# This cluster keeps no accounts.
NO_ACCOUNTING = "--slurm-status-command squeue --slurm-no-account"
IMPATIENT = "--slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 1"


def finished_in(folder):
    listing = ["squeue", "--noheader", "--states=COMPLETED", "--format=%Z"]
    return subprocess.check_output(listing, text=True).splitlines().count(str(folder))


def test_slurm_gives_the_bytes_of_a_local_run(fresh, built):
    fresh.run("--profile", "slurm", *NO_ACCOUNTING.split(), *IMPATIENT.split())
    assert fresh.results() == built.results()
    assert 0 < finished_in(fresh.folder) <= 4  # 9 jobs, in groups


def test_cluster_generic_encodes_a_new_qp(project):
    project.configure(conditions=[{"qp": [32, 42]}])
    project.run("--profile", "cluster-generic", "--seconds-between-status-checks", "1")
    assert finished_in(project.folder) == 2
    assert len(project.table("database")) == 4


def test_the_status_script_sees_a_job_that_was_killed(tmp_path):
    def status():
        script = CHECKOUT / "profiles/cluster-generic/status.sh"
        return subprocess.check_output([script, job], text=True).strip()

    submit = ["sbatch", "--parsable", "--hold", "--wrap", "true"]
    job = subprocess.check_output(submit, text=True, cwd=tmp_path).strip()
    assert status() == "running"
    subprocess.run(["scancel", job], check=True)
    assert status() == "failed"
