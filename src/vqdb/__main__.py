"""`python -m vqdb` is the `vqdb` command."""

from vqdb.cli.app import main

main()
