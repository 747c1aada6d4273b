"""`python -m schemasync`."""

from schemasync.cli import main

main()
