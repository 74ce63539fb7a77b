rule encode:
    """One reference under one condition, checked against what was asked for."""
    input:
        reference=ancient(rules.reference.output.clip),
        record=rules.reference.output.record,
    output:
        stream="results/encodes/{source}/{condition}.{ending}",
        record="results/records/encodes/{source}/{condition}.{ending}.json",
    log:
        "logs/encode/{source}/{condition}.{ending}.log",
    params:
        settings=plan.fingerprint("encode"),
        stall=plan.stall_seconds,
    resources:
        mem_mb=plan.memory("encode"),
        runtime=plan.minutes("encode"),
    shell:
        "vqdb step encode --reference {input.reference:q} --stream {output.stream:q}"
        " --record {output.record:q} --settings {params.settings:q}"
        " --stall-seconds {params.stall} &> {log:q}"
