name: vqdb
