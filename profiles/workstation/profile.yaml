# One machine. To cap memory too, add --resources mem_mb=32000 to the command.
cores: all
keep-going: true
retries: 1
