"""From two models to a plan. What it needs to know about a sandbox, it asks of `Facts`."""
