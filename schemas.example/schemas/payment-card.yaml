kind: datatype
title: Payment Card
description: Enough to recognise a card, never enough to charge it.
fields:
  brand: {type: string, suggestions: {visa: Visa, mastercard: Mastercard}}
  lastFour: {type: string, pattern: "^[0-9]{4}$"}
  expires: date
