"""The report: one page about a finished database, and its figures."""
