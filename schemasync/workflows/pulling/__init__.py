"""`pull` and `import`: resources from a sandbox, or from native XDM, into the project's files."""
