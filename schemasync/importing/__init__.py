"""Spreadsheets, SQL, JSON Schema and sample records, read into the model."""
