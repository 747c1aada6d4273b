# Applies a merge if it still gives the plan that its pull request showed. "Re-run failed jobs" finishes a broken apply.
name: schemasync apply

on:
  push:
    branches: [main]
    paths: [schemasync.yaml, "schemas/**"]

permissions: {}

jobs:
  dev:
    name: Apply to dev
    runs-on: ubuntu-latest
    timeout-minutes: 60
    environment: dev
    concurrency:
      group: schemasync-apply-dev
      queue: max
    permissions:
      contents: read
      pull-requests: read # to find the pull request that was merged
      actions: read # its digest, and the plan of an earlier attempt
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: YOUR-ORG/schemasync@0000000000000000000000000000000000000000
        with:
          command: apply
          environment: dev
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_WRITE_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_WRITE_CLIENT_SECRET }}

  prod:
    name: Apply to prod
    needs: dev
    runs-on: ubuntu-latest
    timeout-minutes: 60
    environment: prod
    concurrency:
      group: schemasync-apply-prod
      queue: max
    permissions:
      contents: read
      pull-requests: read # to find the pull request that was merged
      actions: read # its digest, and the plan of an earlier attempt
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: YOUR-ORG/schemasync@0000000000000000000000000000000000000000
        with:
          command: apply
          environment: prod
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_WRITE_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_WRITE_CLIENT_SECRET }}
