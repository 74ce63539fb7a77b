"""Planning a large grid, against a bare Snakefile with as many jobs."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import VQDB, Bench, Row, best, usage

ENCODES = 5950
_GRID = f"conditions: {{qp: {list(range(10, 45))}, intra_period: {list(range(4, 684, 4))}}}"
_BARE = f"""
rule all:
    input: expand("frames/a/{{condition}}.csv", condition=range({ENCODES}))
rule encode:
    output: "encodes/{{source}}/{{condition}}.hevc"
    shell: "touch {{output}}"
rule measure:
    input: rules.encode.output
    output: "frames/{{source}}/{{condition}}.csv"
    shell: "touch {{output}}"
"""


def run(bench: Bench) -> Iterator[Row]:
    with tempfile.TemporaryDirectory(dir=bench.folder) as scratch:
        project, bare = Path(scratch, "project"), Path(scratch, "bare")
        (project / "config").mkdir(parents=True)
        sources = f"sources: '{bench.reference(8, '320x180')}'"
        (project / "config/config.yaml").write_text(f"{sources}\n{_GRID}")
        yield Row(
            f"vqdb plan, {ENCODES:,} conditions", "wall s", best([*VQDB, "plan", project]).wall
        )

        usage([*VQDB, "run", project, "select"])  # the jobs after the selection are known now
        bare.mkdir()
        (bare / "Snakefile").write_text(_BARE)
        snakemake = [sys.executable, "-m", "snakemake", "-s", bare / "Snakefile", "-d", bare]
        for options in (["--dry-run"], ["--dry-run", "--quiet"]):
            ours = best([*VQDB, "run", project, *options], runs=2)
            theirs = best([*snakemake, *options], runs=2)
            work = f"{' '.join(options)}, {ENCODES:,} encodes"
            yield Row(work, "CPU s", ours.cpu, "a bare Snakefile", theirs.cpu)
            yield Row(work, "peak MB", ours.peak_mb, "a bare Snakefile", theirs.peak_mb)
