name: schemasync
description: Plan, review and apply Adobe Experience Platform schemas from git, and watch them for drift.

inputs:
  command:
    description: One of check, plan, preview, apply and drift.
    required: true
  environment:
    description: An environment of schemasync.yaml. drift takes several, separated by spaces.
    default: ""
  directory:
    description: The folder that holds schemasync.yaml.
    default: .
  digest:
    description: For apply, the digest of the approved plan. Without it, the merged pull request's digest is used.
    default: ""
  against:
    description: For check, the git ref to compare with. The default is the base of a pull request's merge commit.
    default: HEAD^1
  fail-on-unmanaged:
    description: For drift, true counts live resources that have no file.
    default: "false"
  org-id:
    description: The organization id, ending in @AdobeOrg. check needs no credential.
    default: ""
  client-id:
    description: The client id of an OAuth server-to-server credential.
    default: ""
  client-secret:
    description: Its client secret.
    default: ""

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@a309ff8b426b58ec0e2a45f0f869d46889d02405 # v6.2.0
      with:
        python-version: "3.13"
        update-environment: false

    # Without -I, Python would import a venv.py or a pip.py from the pull request.
    - name: Install schemasync
      id: install
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        "$PYTHON" -I -m venv "$RUNNER_TEMP/schemasync-venv"
        "$RUNNER_TEMP/schemasync-venv/bin/python" -I -m pip install --quiet "$GITHUB_ACTION_PATH"

    - name: Run schemasync
      id: job
      shell: bash
      env:
        JOB: ${{ inputs.command == 'apply' && 'confirm' || inputs.command }}
        SCHEMASYNC_ENV: ${{ inputs.environment }}
        SCHEMASYNC_DIRECTORY: ${{ inputs.directory }}
        SCHEMASYNC_DIGEST: ${{ inputs.digest }}
        SCHEMASYNC_AGAINST: ${{ inputs.against }}
        SCHEMASYNC_FAIL_ON_UNMANAGED: ${{ inputs.fail-on-unmanaged }}
        SCHEMASYNC_OUT: ${{ runner.temp }}/schemasync
        AEP_ORG_ID: ${{ inputs.org-id }}
        AEP_CLIENT_ID: ${{ inputs.client-id }}
        AEP_CLIENT_SECRET: ${{ inputs.client-secret }}
        GH_TOKEN: ${{ github.token }}
      run: exec "$RUNNER_TEMP/schemasync-venv/bin/python" -I "$GITHUB_ACTION_PATH/ci" "$JOB"

    # Before the first write, because a runner that is killed uploads nothing.
    - name: Keep the digest or the plan
      if: ${{ !cancelled() && steps.job.outputs.artifact }}
      uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
      with:
        name: ${{ steps.job.outputs.artifact }}
        path: ${{ steps.job.outputs.path }}
        if-no-files-found: error
        overwrite: true

    - name: Apply the confirmed plan
      if: ${{ inputs.command == 'apply' }}
      shell: bash
      env:
        SCHEMASYNC_ENV: ${{ inputs.environment }}
        SCHEMASYNC_DIRECTORY: ${{ inputs.directory }}
        SCHEMASYNC_OUT: ${{ runner.temp }}/schemasync
        AEP_ORG_ID: ${{ inputs.org-id }}
        AEP_CLIENT_ID: ${{ inputs.client-id }}
        AEP_CLIENT_SECRET: ${{ inputs.client-secret }}
      run: exec "$RUNNER_TEMP/schemasync-venv/bin/python" -I "$GITHUB_ACTION_PATH/ci" apply
