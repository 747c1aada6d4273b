"""The definitions that these tests apply."""

from tests.support import PROFILE

TENANT = "/definitions/customFields/properties/_acme"

SMALL = f"""
kind: datatype
title: Card
fields: {{brand: string}}
---
kind: fieldgroup
title: Loyalty
classes: [{PROFILE}]
fields:
  email: string
  points: int
  card: {{ref: Card}}
---
kind: schema
title: Members
class: {PROFILE}
fieldgroups: [Loyalty]
identities:
  _tenant.email: {{namespace: Email}}
"""

BEFORE = f"""
kind: fieldgroup
title: Loyalty
classes: [{PROFILE}]
fields:
  email: {{type: string, required: true}}
  phone: string
  fax: string
  tier: {{type: string, enum: [gold, silver]}}
---
kind: fieldgroup
title: Survey
fields: {{score: int}}
---
kind: schema
title: Members
class: {PROFILE}
fieldgroups: [Loyalty]
identities:
  _tenant.email: {{namespace: Email}}
  _tenant.fax: {{namespace: Phone}}
---
kind: class
title: Shop
behavior: record
fields: {{code: string}}
---
kind: schema
title: Outlets
class: Shop
---
kind: schema
title: Answers
class: {PROFILE}
fieldgroups: [Survey]
"""

#: Appends to allOf, enum and required, removes a field, retitles, replaces a class and a descriptor, and deletes.
AFTER = f"""
kind: fieldgroup
title: Loyalty
classes: [{PROFILE}]
fields:
  email: {{type: string, required: true}}
  phone: {{type: string, required: true}}
  tier: {{type: string, enum: [gold, silver, bronze]}}
---
kind: fieldgroup
title: Consent
fields: {{optIn: boolean}}
---
kind: fieldgroup
title: Survey
absent: true
---
kind: schema
title: Members
class: {PROFILE}
fieldgroups: [Loyalty, Consent]
profile: true
identities:
  _tenant.email: {{namespace: Email, primary: true}}
---
kind: class
title: Store
previous_titles: [Shop]
behavior: record
fields: {{code: string}}
---
kind: schema
title: Outlets
class: {PROFILE}
---
kind: schema
title: Answers
absent: true
"""

APPROVING = """
environments:
  dev:
    sandbox: dev
    allow: [enable-profile, remove-field, remove-descriptor, change-class, change-key, delete-resource]
"""


def first_apply(rig):
    """The example, on an empty sandbox."""
    rig.copy_example()


def second_apply(rig):
    """Every kind of update, on a sandbox that holds the earlier files."""
    rig.configure(APPROVING)
    rig.write(BEFORE)
    rig.apply()
    rig.write(AFTER)


SCENARIOS = {"first": first_apply, "second": second_apply}
