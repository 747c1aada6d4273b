  %job:
    name: Apply to %name
    %start
    runs-on: ubuntu-latest
    timeout-minutes: 60
    environment: %environment
    concurrency:
      group: schemasync-apply-%name
      queue: max
    permissions:
      contents: read
      pull-requests: read # the pull requests that were merged
      actions: read # their plans, and the plan of an earlier attempt
    steps:
      - uses: %checkout
        with:
          persist-credentials: false
      - uses: %action
        with:
          command: apply
          directory: %directory
          environment: %environment
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_WRITE_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_WRITE_CLIENT_SECRET }}
