# A fork's pull request gets no secret and cannot be commented on, so it is judged offline, in annotations.
name: schemasync check

on:
  pull_request:
    paths: [schemasync.yaml, "schemas/**"]

permissions: {}

concurrency:
  group: schemasync-check-${{ github.event.pull_request.number }}
  cancel-in-progress: true

jobs:
  check:
    name: Check offline
    if: ${{ github.event.pull_request.head.repo.full_name != github.repository }}
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
          fetch-depth: 2 # the merge commit and its base
      - uses: YOUR-ORG/schemasync@0000000000000000000000000000000000000000
        with:
          command: check
