"""One module per command. Each imports its command's code only when it runs."""
