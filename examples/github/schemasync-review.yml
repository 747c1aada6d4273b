# Written by `schemasync ci init`, which asks before it replaces an edited copy. Checksum: 4b4bec500724
# Plans each pull request and keeps one comment per environment. Without the secrets, it checks the files offline.
# Make "schemasync gate" a required check. Add no path filter and no condition: it has to report on every pull request.
name: schemasync review

on:
  pull_request:
    branches: ["main"]
  merge_group:

permissions: {}

# A slow run for an older commit must not overwrite a newer comment.
concurrency:
  group: schemasync-review-${{ github.ref }}
  cancel-in-progress: true

jobs:
  gate:
    name: schemasync gate
    runs-on: ubuntu-latest
    timeout-minutes: 45
    permissions:
      contents: read
      pull-requests: write # the comments
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
          # A pull request's base is the first parent. A merge group's may be further back.
          fetch-depth: ${{ github.event_name == 'merge_group' && '0' || '2' }}
      - uses: YOUR-ORG/schemasync@0000000000000000000000000000000000000000
        with:
          command: gate
          directory: "."
          environment: "dev prod"
          against: ${{ github.event.merge_group.base_sha || 'HEAD^1' }}
          org-id: ${{ vars.AEP_ORG_ID }}
          client-id: ${{ secrets.AEP_READ_CLIENT_ID }}
          client-secret: ${{ secrets.AEP_READ_CLIENT_SECRET }}
