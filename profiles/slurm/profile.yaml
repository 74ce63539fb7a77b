# SLURM, through the extra `slurm`. It sets no default resources, so a site's account and partition
# stay as they are; or give them with --default-resources slurm_account=... slurm_partition=...
executor: slurm
jobs: 200
local-cores: 2
keep-going: true
retries: 2
latency-wait: 60

# A PVS is measured in the submission that encodes it, and short jobs go eight at a time.
groups: {analyse: analysis, reference: references, encode: pvs, measure: pvs}
group-components: {analysis: 8, references: 8}
