"""What each command does, from project and sandbox to plain data. Nothing here prints or exits."""
