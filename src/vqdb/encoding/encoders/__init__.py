"""One file per encoder. `vqdb.encoding.registry` lists them."""
