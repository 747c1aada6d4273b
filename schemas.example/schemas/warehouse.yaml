# Tables that are mirrored from the warehouse. Relational schemas need a licence of their own.
kind: relational
title: retail.products
fields:
  sku: {type: string, required: true, minLength: 1}
  name: string
  price: number
  updated_at: {type: date-time, required: true}
primary_key: [sku]
version_field: updated_at
records:
  - {path: ../records/products.jsonl, mode: batch}
---
kind: relational
title: retail.stock_counts
behavior: time-series
fields:
  sku: {type: string, required: true}
  counted_at: {type: date-time, required: true}
  revision: {type: long, required: true}
  units: int
primary_key: [sku, counted_at]
version_field: revision
timestamp_field: counted_at
relationships:
  sku: {to: retail.products, cardinality: "M:1"}
