"""Choice of sources, their coverage, and how representative they are."""
