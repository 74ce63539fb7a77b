"""A project: its config, its sources, its plan, and the steps of its workflow."""
