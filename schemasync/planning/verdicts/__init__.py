"""Judging edits: the schemas that each reaches, its verdict, its approval and its remedy."""
