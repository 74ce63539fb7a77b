rule database:
    """A row per PVS."""
    input:
        plan.candidates(),
        rules.select.output.record,
        plan.records(checkpoints.select),
    output:
        table="results/database.csv",
        marker=touch(plan.marker["database"]),
    log:
        "logs/database.log",
    retries: 0  # it removes the records that it fails on
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=plan.memory("database"),
        runtime=plan.minutes("database"),
    params:
        settings=plan.fingerprint("database"),
    shell:
        "vqdb step database --database {output.table:q} --settings {params.settings:q} &> {log:q}"
