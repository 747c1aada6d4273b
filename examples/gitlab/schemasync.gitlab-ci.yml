# Written by `schemasync ci init`, which asks before it replaces an edited copy. Checksum: 8ec5beaa4911
# Plans each merge request, applies a merge if reviews have shown all of its plan, and looks for drift on a schedule.

variables:
  SCHEMASYNC_REPOSITORY: "$CI_SERVER_URL/YOUR-ORG/schemasync.git"
  SCHEMASYNC_COMMIT: "0000000000000000000000000000000000000000"
  SCHEMASYNC_DIRECTORY: "."
  SCHEMASYNC_MANUAL:
    value: ""
    description: To plan or apply by hand, the environment.
  SCHEMASYNC_DIGEST:
    value: ""
    description: The digest of the plan to apply by hand. Leave it empty to see the plan.

.schemasync:
  image: python:3.13-trixie
  variables:
    SCHEMASYNC_HOME: /opt/schemasync
    GITLAB_HOST: $CI_SERVER_URL
  before_script:
    - apt-get update -qq && apt-get install -qq --yes --no-install-recommends glab
    # The job token opens a private repository on this server, and is offered to no other host.
    - |
      job_token='!f() { echo username=gitlab-ci-token; echo "password=$CI_JOB_TOKEN"; }; f'
      git -c "credential.$CI_SERVER_URL.helper=$job_token" clone --quiet "$SCHEMASYNC_REPOSITORY" "$SCHEMASYNC_HOME"
      git -C "$SCHEMASYNC_HOME" checkout --quiet --detach "$SCHEMASYNC_COMMIT"
    - sh "$SCHEMASYNC_HOME/ci/install.sh" python "$SCHEMASYNC_HOME/.venv"
  script:
    - '"$SCHEMASYNC_HOME/.venv/bin/python" -I -m schemasync.ci "$SCHEMASYNC_JOB"'

# It runs for every merge request, so that "Pipelines must succeed" always has a pipeline. Without the credential, it
# checks the files offline. After the merge, the reviewed plans are looked up in the job of this name.
schemasync:gate:
  extends: .schemasync
  stage: test
  interruptible: true
  variables:
    SCHEMASYNC_JOB: gate
    SCHEMASYNC_ENV: "dev prod"
    SCHEMASYNC_AGAINST: $CI_MERGE_REQUEST_DIFF_BASE_SHA
    GIT_DEPTH: "0"
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  cache:
    key: schemasync-library
    paths: [.schemasync/cache]
    when: always
  artifacts:
    when: always
    paths: [".schemasync/ci/*/review.json"]
    expire_in: 90 days

# A job of its own, because artifacts are uploaded when a job ends and an apply that is killed uploads none.
.schemasync:confirm:
  extends: .schemasync
  stage: deploy
  variables:
    SCHEMASYNC_JOB: confirm
  resource_group: schemasync-$SCHEMASYNC_ENV
  rules: &deploying
    - if: $CI_PIPELINE_SOURCE == "push" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
      changes: ["**/*.yaml", "**/*.yml", "**/*.json", "**/*.jsonl", "**/*.ndjson", "**/*.gz", "**/*.parquet"]
    - if: $CI_PIPELINE_SOURCE == "web" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $SCHEMASYNC_MANUAL == $SCHEMASYNC_ENV && $SCHEMASYNC_DIGEST
  artifacts:
    paths: [.schemasync/ci/$SCHEMASYNC_ENV/plan.json]
    expire_in: 30 days

.schemasync:apply:
  extends: .schemasync
  stage: deploy
  variables:
    SCHEMASYNC_JOB: apply
  environment: $SCHEMASYNC_ENV
  resource_group: schemasync-$SCHEMASYNC_ENV
  rules: *deploying

# Each environment waits for the one before it, except in a manual pipeline, which has one environment only.
schemasync:confirm:dev:
  extends: .schemasync:confirm
  variables: {SCHEMASYNC_ENV: "dev"}

schemasync:apply:dev:
  extends: .schemasync:apply
  variables: {SCHEMASYNC_ENV: "dev"}
  needs: [{job: "schemasync:confirm:dev"}]

schemasync:confirm:prod:
  extends: .schemasync:confirm
  variables: {SCHEMASYNC_ENV: "prod"}
  needs: [{job: "schemasync:apply:dev", optional: true}]

schemasync:apply:prod:
  extends: .schemasync:apply
  variables: {SCHEMASYNC_ENV: "prod"}
  needs: [{job: "schemasync:confirm:prod"}]

schemasync:preview:
  extends: .schemasync
  stage: test
  variables:
    SCHEMASYNC_JOB: preview
    SCHEMASYNC_ENV: $SCHEMASYNC_MANUAL
  rules:
    - if: $SCHEMASYNC_DIGEST
      when: never
    - if: $CI_PIPELINE_SOURCE == "web" && $SCHEMASYNC_MANUAL

schemasync:drift:
  extends: .schemasync
  stage: test
  variables:
    SCHEMASYNC_JOB: drift
    SCHEMASYNC_ENV: "dev prod"
  resource_group: schemasync-drift
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
