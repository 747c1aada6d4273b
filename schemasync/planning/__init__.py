"""From two models to a plan: diff, rules, checks, order and patches. No I/O; facts come through a protocol."""
