# Applies a merge if reviews have shown all of its plan, and looks for drift each night.
# For a plan that no pull request showed, run it by hand: without a digest to see the plan, then with the digest.
name: schemasync deploy

on:
  push:
    branches: [%branch_filter]
    paths: %paths
  schedule:
    - cron: "17 5 * * *"
  workflow_dispatch:
    inputs:
      environment:
        description: Environment
        type: choice
        options: %environment_list
      digest:
        description: The digest of the plan to apply. Leave it empty to see the plan.
        type: string

permissions: {}

jobs:
%jobs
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
      - uses: %checkout
        with:
          persist-credentials: false
      - uses: %action
        with:
          command: drift
          directory: %directory
          environment: %environments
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
      - uses: %checkout
        with:
          persist-credentials: false
      - uses: %action
        with:
          command: preview
          directory: %directory
          environment: ${{ inputs.environment }}
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_READ_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_READ_CLIENT_SECRET }}

  manual:
    name: Apply a plan by its digest
    if: %manual_condition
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
      - uses: %checkout
        with:
          persist-credentials: false
      - uses: %action
        with:
          command: apply
          directory: %directory
          environment: ${{ inputs.environment }}
          digest: ${{ inputs.digest }}
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_WRITE_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_WRITE_CLIENT_SECRET }}
