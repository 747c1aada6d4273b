# The two ends of a Data Prep mapping: the CRM's export, and the schema that it is mapped onto.
kind: mapper
title: crmExport
file: ../samples/crm-export.json
---
kind: mapper
title: loyaltyOutput
schema: Loyalty Members
