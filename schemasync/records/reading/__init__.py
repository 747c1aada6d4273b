"""Reading files of records, a piece at a time."""
