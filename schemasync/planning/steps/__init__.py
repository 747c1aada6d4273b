"""The writes of a plan, and their order."""
