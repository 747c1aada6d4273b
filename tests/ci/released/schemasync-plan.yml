# Keeps one comment per environment on a pull request, and records each plan's digest for the merge.
name: schemasync plan

on:
  pull_request:
    branches: [main]
    paths: [schemasync.yaml, "schemas/**"]

permissions: {}

# A slow run for an older commit must not overwrite a newer comment.
concurrency:
  group: schemasync-plan-${{ github.event.pull_request.number }}
  cancel-in-progress: true

jobs:
  plan:
    name: Plan ${{ matrix.environment }}
    if: ${{ github.event.pull_request.head.repo.full_name == github.repository }}
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: read
      pull-requests: write # the comment
    strategy:
      fail-fast: false
      matrix:
        environment: [dev, prod]
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: YOUR-ORG/schemasync@0000000000000000000000000000000000000000
        with:
          command: plan
          environment: ${{ matrix.environment }}
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_READ_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_READ_CLIENT_SECRET }}
