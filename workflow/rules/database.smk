rule database:
    """A row per PVS. This is the rule to name in --batch."""
    input:
        plan.candidates(),
        rules.select.output.record,
        plan.records(checkpoints.select),
    output:
        table="results/database.csv",
        marker=touch(plan.marker["database"]),
    log:
        "logs/database.log",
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
