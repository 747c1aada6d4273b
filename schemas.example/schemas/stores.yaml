kind: class
title: Store
description: A place where we sell.
behavior: record
fields:
  storeCode: {type: string, required: true}
---
kind: fieldgroup
title: Store Details
classes: [Store]
fields:
  address: {ref: https://ns.adobe.com/xdm/common/address}
  openedOn: date
  faxNumber: string
  offersPickup: boolean
---
kind: schema
title: Stores
class: Store
fieldgroups:
  - Store Details
