kind: fieldgroup
title: Checkout Details
description: What the till or the web shop adds to a purchase.
classes: [https://ns.adobe.com/xdm/context/experienceevent]
fields:
  storeCode: string
  pointsEarned: int
  paidWith: {ref: Payment Card}
  coupons:
    type: array
    items:
      type: object
      fields:
        code: {type: string, required: true}
        discount: number
---
kind: schema
title: Purchases
description: One event for each checkout. Its identities arrive in identityMap.
class: https://ns.adobe.com/xdm/context/experienceevent
fieldgroups:
  - Checkout Details
  - https://ns.adobe.com/xdm/context/experienceevent-commerce
profile: true
records: [../records/purchases.jsonl]
