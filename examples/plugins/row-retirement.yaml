# Does retiring rows in software match repair in hardware? Needs: --plugin row-retirement.js
model: dram-field
params: { rates: cielo, extents: subarray }
schemes:
  - { name: ppr, repair: { kind: ppr } }
  - { name: retire-4096, repair: { kind: row-retirement, rows: 4096 } }
metrics: [coverage]
stop: { trials: 20000 }
