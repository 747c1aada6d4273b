# Opens, updates and closes one issue. If a sandbox cannot be read, the job fails and the issue stays as it is.
name: schemasync drift

on:
  schedule:
    - cron: "17 5 * * *"
  workflow_dispatch:

permissions: {}

concurrency:
  group: schemasync-drift

jobs:
  drift:
    name: Compare the sandboxes with main
    if: ${{ github.ref == 'refs/heads/main' }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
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
          environment: dev prod
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_READ_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_READ_CLIENT_SECRET }}
