"""Checking records against a schema as ingestion would, and making sample ones."""
