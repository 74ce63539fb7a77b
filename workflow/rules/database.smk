rule database:
    """A row per PVS. This is the rule to name in --batch."""
    input:
        plan.measurements(checkpoints.select),
    output:
        table="results/database.csv",
        marker=touch(plan.marker),
    log:
        "logs/database.log",
    localrule: True
    params:
        settings=plan.fingerprint("database"),
    resources:
        mem_mb=plan.memory("database"),
        runtime=plan.minutes("database"),
    shell:
        "vqdb step database --database {output.table:q} --settings {params.settings:q} &> {log:q}"


rule manifest:
    """Settings, versions, commands and checksums: what `verify` and `rebuild` go by."""
    input:
        tables=[
            "results/features.csv",
            *(name for name in rules.select.output if name.endswith(".csv")),
            rules.database.output.table,
        ],
    output:
        "results/manifest.json",
    log:
        "logs/manifest.log",
    localrule: True
    params:
        settings=plan.fingerprint("database"),
    resources:
        mem_mb=plan.memory("manifest"),
        runtime=plan.minutes("manifest"),
    shell:
        "vqdb step manifest --manifest {output:q} --tables {input.tables:q}"
        " --settings {params.settings:q} &> {log:q}"
