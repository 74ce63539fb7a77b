import sys
from pathlib import Path

from vqdb.core.files import digest, sha256

SCRIPTS = Path(workflow.basedir, "workflow/scripts")
SCRIPT_FILES = sorted(
    file
    for ending in ("py", "html", "css", "js")
    for file in SCRIPTS.rglob(f"[!.]*.{ending}")
)


rule report:
    """The whole database on one page, and its figures for print."""
    input:
        rules.manifest.output.manifest,
    output:
        page="results/report.html",
        figures=directory("results/figures"),
    log:
        "logs/report.log",
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=plan.memory("report"),
        runtime=plan.minutes("report"),
    params:
        scripts=digest([sha256(file) for file in SCRIPT_FILES]),
        # Functions that take `output` are not tracked, so a move of either redoes nothing.
        python=lambda wildcards, output: sys.executable,
        script=lambda wildcards, output: str(SCRIPTS / "make_report.py"),
    shell:
        "{params.python:q} {params.script:q} &> {log:q}"
