"""Reading a sandbox for the planner and the applier: its documents, its usage and other facts."""
