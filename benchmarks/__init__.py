"""vqdb beside its peers, in one run. A topic is a module with `run(bench) -> Iterable[Row]`."""
