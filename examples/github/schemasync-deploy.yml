# Written by `schemasync ci init`, which asks before it replaces an edited copy. Checksum: 29ad4769e952
# Applies a merge if reviews have shown all of its plan, and looks for drift each night.
# For a plan that no pull request showed, run it by hand: without a digest to see the plan, then with the digest.
name: schemasync deploy

on:
  push:
    branches: ["main"]
    paths: ["**.yaml", "**.yml", "**.json", "**.jsonl", "**.ndjson", "**.gz", "**.parquet"]
  schedule:
    - cron: "17 5 * * *"
  workflow_dispatch:
    inputs:
      environment:
        description: Environment
        type: choice
        options: ["dev", "prod"]
      digest:
        description: The digest of the plan to apply. Leave it empty to see the plan.
        type: string

permissions: {}

jobs:
  apply-1:
    name: Apply to dev
    if: ${{ github.event_name == 'push' }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    environment: "dev"
    concurrency:
      group: schemasync-apply-dev
      queue: max
    permissions:
      contents: read
      pull-requests: read # the pull requests that were merged
      actions: read # their plans, and the plan of an earlier attempt
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: YOUR-ORG/schemasync@0000000000000000000000000000000000000000
        with:
          command: apply
          directory: "."
          environment: "dev"
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_WRITE_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_WRITE_CLIENT_SECRET }}

  apply-2:
    name: Apply to prod
    needs: apply-1
    runs-on: ubuntu-latest
    timeout-minutes: 60
    environment: "prod"
    concurrency:
      group: schemasync-apply-prod
      queue: max
    permissions:
      contents: read
      pull-requests: read # the pull requests that were merged
      actions: read # their plans, and the plan of an earlier attempt
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: YOUR-ORG/schemasync@0000000000000000000000000000000000000000
        with:
          command: apply
          directory: "."
          environment: "prod"
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_WRITE_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_WRITE_CLIENT_SECRET }}

  drift:
    name: Look for drift
    if: ${{ github.event_name == 'schedule' }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    concurrency:
      group: schemasync-drift
    permissions:
      contents: read
      issues: write # the drift issue
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: YOUR-ORG/schemasync@0000000000000000000000000000000000000000
        with:
          command: drift
          directory: "."
          environment: "dev prod"
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_READ_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_READ_CLIENT_SECRET }}

  preview:
    name: Show a plan
    if: ${{ github.event_name == 'workflow_dispatch' && !inputs.digest }}
    runs-on: ubuntu-latest
    timeout-minutes: 20
    concurrency:
      group: schemasync-preview-${{ inputs.environment }}
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: YOUR-ORG/schemasync@0000000000000000000000000000000000000000
        with:
          command: preview
          directory: "."
          environment: ${{ inputs.environment }}
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_READ_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_READ_CLIENT_SECRET }}

  manual:
    name: Apply a plan by its digest
    if: "${{ inputs.digest && github.ref == 'refs/heads/main' }}"
    runs-on: ubuntu-latest
    timeout-minutes: 60
    environment: ${{ inputs.environment }}
    concurrency:
      group: schemasync-apply-${{ inputs.environment }}
      queue: max
    permissions:
      contents: read
      actions: read # the plan of an earlier attempt
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: YOUR-ORG/schemasync@0000000000000000000000000000000000000000
        with:
          command: apply
          directory: "."
          environment: ${{ inputs.environment }}
          digest: ${{ inputs.digest }}
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_WRITE_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_WRITE_CLIENT_SECRET }}
