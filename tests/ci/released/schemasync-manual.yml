# For a stale plan, a direct push or a fork's merge: run it without a digest to see the plan, then with the digest.
name: schemasync manual

on:
  workflow_dispatch:
    inputs:
      environment:
        description: Environment
        type: choice
        options: [dev, prod]
      digest:
        description: The digest of the plan to apply. Leave it empty to see the plan.
        type: string

permissions: {}

jobs:
  preview:
    name: Show the plan
    if: ${{ !inputs.digest }}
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
          environment: ${{ inputs.environment }}
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_READ_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_READ_CLIENT_SECRET }}

  apply:
    name: Apply the plan
    if: ${{ inputs.digest && github.ref == 'refs/heads/main' }}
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
          environment: ${{ inputs.environment }}
          digest: ${{ inputs.digest }}
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_WRITE_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_WRITE_CLIENT_SECRET }}
