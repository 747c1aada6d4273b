- id: schemasync-validate
  name: schemasync validate
  description: Find every problem in the schema definitions that needs no sandbox.
  language: python
  # The command is in args because -C must precede it: a project in a subfolder sets `args: [-C, DIR, validate]`.
  entry: schemasync
  args: [validate]
  pass_filenames: false
  # A deleted file breaks the references to it, and pre-commit matches no pattern against deleted files.
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"
