"""`doctor`: whether a credential and a sandbox work with schemasync."""
