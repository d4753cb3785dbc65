name: Spare columns against post-package repair
model: dram-field
params: { rates: cielo, extents: subarray }
schemes:
  - { name: ppr, repair: { kind: ppr } }
  - { name: mine, repair: { kind: spare-columns, columns: 2 } }
metrics: [coverage]
stop: { trials: 20000 }
