name: schemasync
description: Plan, review and apply Adobe Experience Platform schemas from git, and watch them for drift.

inputs:
  command:
    description: One of gate, check, plan, preview, apply and drift.
    required: true
  environment:
    description: An environment of schemasync.yaml. gate and drift take several, separated by spaces.
    default: ""
  directory:
    description: The folder that holds schemasync.yaml.
    default: .
  digest:
    description: For apply, the digest of the approved plan. Without it, the plan must be one that pull requests showed.
    default: ""
  against:
    description: For gate and check, the git ref to compare with. The default is the base of a pull request's merge commit.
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

    # The job's environment is left alone, so each step tells this Python where its shared library is.
    - name: Install schemasync
      id: install
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        export LD_LIBRARY_PATH="${PYTHON%/bin/*}/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        sh "$GITHUB_ACTION_PATH/ci/install.sh" "$PYTHON" "$RUNNER_TEMP/schemasync-venv"

    - name: Restore Adobe's library
      if: ${{ inputs.command == 'gate' || inputs.command == 'check' }}
      uses: actions/cache/restore@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        path: ${{ runner.temp }}/schemasync-cache
        key: schemasync-library
        restore-keys: schemasync-library-

    - name: Run schemasync
      id: job
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        JOB: ${{ inputs.command == 'apply' && 'confirm' || inputs.command }}
        SCHEMASYNC_ENV: ${{ inputs.environment }}
        SCHEMASYNC_DIRECTORY: ${{ inputs.directory }}
        SCHEMASYNC_DIGEST: ${{ inputs.digest }}
        SCHEMASYNC_AGAINST: ${{ inputs.against }}
        SCHEMASYNC_FAIL_ON_UNMANAGED: ${{ inputs.fail-on-unmanaged }}
        SCHEMASYNC_CACHE: ${{ runner.temp }}/schemasync-cache
        SCHEMASYNC_OUT: ${{ runner.temp }}/schemasync
        AEP_ORG_ID: ${{ inputs.org-id }}
        AEP_CLIENT_ID: ${{ inputs.client-id }}
        AEP_CLIENT_SECRET: ${{ inputs.client-secret }}
        GH_TOKEN: ${{ github.token }}
      run: |
        export LD_LIBRARY_PATH="${PYTHON%/bin/*}/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        exec "$RUNNER_TEMP/schemasync-venv/bin/python" -I -m schemasync.ci "$JOB"

    - name: Save Adobe's library
      if: ${{ !cancelled() && steps.job.outputs.cache }}
      uses: actions/cache/save@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        path: ${{ runner.temp }}/schemasync-cache
        key: ${{ steps.job.outputs.cache }}

    # Before the first write, because a runner that is killed uploads nothing.
    - name: Keep the review or the plan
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
        PYTHON: ${{ steps.python.outputs.python-path }}
        SCHEMASYNC_ENV: ${{ inputs.environment }}
        SCHEMASYNC_DIRECTORY: ${{ inputs.directory }}
        SCHEMASYNC_OUT: ${{ runner.temp }}/schemasync
        AEP_ORG_ID: ${{ inputs.org-id }}
        AEP_CLIENT_ID: ${{ inputs.client-id }}
        AEP_CLIENT_SECRET: ${{ inputs.client-secret }}
      run: |
        export LD_LIBRARY_PATH="${PYTHON%/bin/*}/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        exec "$RUNNER_TEMP/schemasync-venv/bin/python" -I -m schemasync.ci apply
