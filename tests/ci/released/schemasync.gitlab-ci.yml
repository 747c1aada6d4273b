# Include this from .gitlab-ci.yml. docs/ci.md lists the variables to create.

variables:
  SCHEMASYNC_REPOSITORY: https://git.example.com/YOUR-ORG/schemasync.git
  SCHEMASYNC_COMMIT: "0000000000000000000000000000000000000000"
  SCHEMASYNC_DIRECTORY: .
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
  # Without -I, Python would import a venv.py or a pip.py from the merge request.
  before_script:
    - apt-get update -qq && apt-get install -qq --yes --no-install-recommends glab
    - git clone --quiet "$SCHEMASYNC_REPOSITORY" "$SCHEMASYNC_HOME"
    - git -C "$SCHEMASYNC_HOME" checkout --quiet "$SCHEMASYNC_COMMIT"
    - python -I -m venv "$SCHEMASYNC_HOME/.venv"
    - '"$SCHEMASYNC_HOME/.venv/bin/python" -I -m pip install --quiet "$SCHEMASYNC_HOME"'
  script:
    - '"$SCHEMASYNC_HOME/.venv/bin/python" -I "$SCHEMASYNC_HOME/ci" "$SCHEMASYNC_JOB"'

.schemasync:files: &files [schemasync.yaml, "schemas/**/*"]

# A fork has none of the project's variables, so it is judged offline.
schemasync:check:
  extends: .schemasync
  stage: test
  variables:
    SCHEMASYNC_JOB: check
    SCHEMASYNC_AGAINST: $CI_MERGE_REQUEST_DIFF_BASE_SHA
    GIT_DEPTH: "0"
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event" && $CI_MERGE_REQUEST_SOURCE_PROJECT_ID != $CI_MERGE_REQUEST_PROJECT_ID
      changes: *files

.schemasync:plan:
  extends: .schemasync
  stage: test
  interruptible: true
  variables:
    SCHEMASYNC_JOB: plan
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event" && $CI_MERGE_REQUEST_SOURCE_PROJECT_ID == $CI_MERGE_REQUEST_PROJECT_ID
      changes: *files
  artifacts:
    when: always
    paths: [.schemasync/ci/$SCHEMASYNC_ENV/review.json]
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
      changes: *files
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

# After the merge, the digest is looked up in the job named schemasync:plan:ENVIRONMENT.
schemasync:plan:dev:
  extends: .schemasync:plan
  variables: {SCHEMASYNC_ENV: dev}

schemasync:plan:prod:
  extends: .schemasync:plan
  variables: {SCHEMASYNC_ENV: prod}

schemasync:confirm:dev:
  extends: .schemasync:confirm
  variables: {SCHEMASYNC_ENV: dev}

schemasync:apply:dev:
  extends: .schemasync:apply
  variables: {SCHEMASYNC_ENV: dev}
  needs: [{job: "schemasync:confirm:dev"}]

schemasync:confirm:prod:
  extends: .schemasync:confirm
  variables: {SCHEMASYNC_ENV: prod}
  # A manual pipeline for prod has no dev job.
  needs: [{job: "schemasync:apply:dev", optional: true}]

schemasync:apply:prod:
  extends: .schemasync:apply
  variables: {SCHEMASYNC_ENV: prod}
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
    SCHEMASYNC_ENV: dev prod
  resource_group: schemasync-drift
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
