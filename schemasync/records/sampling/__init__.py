"""Making up records that a schema accepts."""
