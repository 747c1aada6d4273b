"""Apply a project unattended, but only if every change is plainly safe.

Usage: python additive_only.py PROJECT ENVIRONMENT
"""

import sys

import schemasync


def main(folder: str, environment: str) -> int:
    with schemasync.connect(schemasync.load(folder), environment) as connection:
        plan = schemasync.plan(connection)
        if risky := [change for change in plan.changes if change.verdict != "safe"]:
            for change in risky:
                print(f"needs a person: {change.rule} in {change.resource} {change.path}")
            return 3
        outcome = schemasync.apply(connection, plan)
    print(f"steps done: {len(outcome.done)}")
    return 0


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        sys.exit(main(*sys.argv[1:]))
    except schemasync.SchemasyncError as error:
        sys.exit(str(error))
