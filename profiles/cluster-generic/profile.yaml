# Any scheduler, through the extra `cluster`. The commands here are SLURM's: for another, copy this
# folder and change them, and the one in status.sh. They name no account and no partition.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  sbatch --parsable --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
  --output=logs/cluster-%j.log
cluster-generic-status-cmd: status.sh
cluster-generic-cancel-cmd: scancel
jobs: 200
local-cores: 2
keep-going: true
retries: 2
latency-wait: 60

# A PVS is measured in the submission that encodes it, and short jobs go eight at a time.
groups: {analyse: analysis, reference: references, encode: pvs, measure: pvs}
group-components: {analysis: 8, references: 8}
