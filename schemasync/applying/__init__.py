"""Executing an approved plan: staleness, steps and verification."""
