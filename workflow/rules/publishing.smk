rule manifest:
    """Settings, versions, commands and checksums: what `verify` and `rebuild` go by."""
    input:
        tables=[
            "results/features.csv",
            *(name for name in rules.select.output if name.endswith(".csv")),
            rules.database.output.table,
        ],
        analyses=expand(rules.analysis.output, stage=plan.plan.analyses),
    output:
        manifest="results/manifest.json",
        marker=touch(plan.marker["manifest"]),
    log:
        "logs/manifest.log",
    retries: 0  # it removes the records that it fails on
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=plan.memory("manifest"),
        runtime=plan.minutes("manifest"),
    params:
        settings=plan.fingerprint("manifest"),
    shell:
        "vqdb step manifest --manifest {output.manifest:q} --tables {input.tables:q}"
        " --settings {params.settings:q} &> {log:q}"
