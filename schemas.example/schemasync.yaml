format: 1
schemas: schemas
default_environment: local
environments:
  local:
    emulator: .schemasync/local.db
    allow: [enable-profile]
  dev:
    sandbox: dev
    allow: [enable-profile, remove-field]
  prod:
    sandbox: prod
    allow:
      - {rule: enable-profile, resource: Loyalty Members}
      - {rule: enable-profile, resource: Purchases}
ignore: ["AJO *"]
