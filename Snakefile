"""vqdb: from a folder of raw clips to a video quality database.

Large videos are `ancient` inputs. Their small records stand in for them, and Snakemake compares
those by checksum, so touching or copying a project redoes nothing.
"""

from snakemake.utils import min_version

from vqdb.project.workflow import Workflow

min_version("9.27")

plan = Workflow(config, workflow.is_main_process)


conda: "envs/vqdb.yaml"


wildcard_constraints:
    pool="features|population",
    clip="[^/]+",
    source="[^/]+",
    condition="[^/]+",
    ladder="[^/]+",
    ending="[A-Za-z0-9]+",


include: "workflow/rules/sources.smk"
include: "workflow/rules/encoding.smk"
include: "workflow/rules/metrics.smk"
include: "workflow/rules/database.smk"


onstart:
    plan.start()


rule all:
    default_target: True
    input:
        plan.sequences(checkpoints.select),
        rules.database.output,
        rules.manifest.output,
