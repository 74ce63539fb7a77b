# Snakemake always reads this profile, on top of any other. So it holds nothing about the machine.
rerun-incomplete: true
scheduler: greedy
show-failed-logs: true
