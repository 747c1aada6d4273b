"""Writing resources into the project's files, keeping what the user wrote there."""
