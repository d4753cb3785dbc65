# How many card replacements does re-addressing chips save? After Bossen, Chen and Hsiao 1984.
name: fault-alignment
model: fault-alignment
params: # 4 MB: 18 cards of 32 x 4 chips, under SEC-DED
  chipFit: 200
  cardFit: 200
  hours: 40000
  maxLostPages: 32
schemes:
  - { name: none, kind: none }
  - { name: fixed-skew, kind: fixed-skew }
  - { name: card-swap, kind: card-swap }
  - { name: latin-squares, kind: latin-squares }
  - { name: 2-bits-partial-map, kind: search, registerBits: 2, map: three }
  - { name: 2-bits, kind: search, registerBits: 2 }
  - { name: 5-bits, kind: search, registerBits: 5 }
metrics: [replacements, ue]
stop: { metric: replacements, relativeError: 0.02 }
