schemasync:confirm:%name:
  extends: .schemasync:confirm
  variables: {SCHEMASYNC_ENV: %environment}%needs

schemasync:apply:%name:
  extends: .schemasync:apply
  variables: {SCHEMASYNC_ENV: %environment}
  needs: [{job: "schemasync:confirm:%name"}]
