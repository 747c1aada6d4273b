# Who our members are. Profile merges these records with their purchases by email address.
kind: fieldgroup
title: Loyalty Details
description: Membership and points.
classes: [https://ns.adobe.com/xdm/context/profile]
fields:
  loyaltyId: {type: string, title: Loyalty ID, required: true, maxLength: 32}
  points: int
  tier: {type: string, enum: {gold: Gold, silver: Silver, bronze: Bronze}, default: bronze}
  joinedOn: date
  signupChannel: {type: string, suggestions: {web: Web, app: App, store: In store}}
  interests: {type: array, items: string}
  pointsByCategory: {type: map, values: int}
  card: {ref: Payment Card}
  referrerEmail: {type: string, description: The member who invited this one.}
labels:
  _tenant.card: [core/C2]
---
kind: schema
title: Loyalty Members
description: One record for each member of the loyalty programme.
class: https://ns.adobe.com/xdm/context/profile
fieldgroups:
  - Loyalty Details
  - https://ns.adobe.com/xdm/context/profile-personal-details
  - ref: https://ns.adobe.com/xdm/context/profile-person-details
    only: [person.name.firstName, person.name.lastName]
profile: true
identities:
  personalEmail.address: {namespace: Email, primary: true}
  mobilePhone.number: {namespace: Phone}
relationships:
  _tenant.referrerEmail: {to: Loyalty Members}
display:
  person.name.firstName: {title: Given name}
records: [../records/members.jsonl]
