# How much longer does a stack live if words are refiled as their cells turn weak?
name: weak-cell-promotion
model: weak-cells
params:
  scaling: { capacitanceScale: 0.53, refreshMs: 64 }
  newWeakRatePerYear: 1e-5 # illustrative
  years: 5
schemes:
  - { name: fixed, kind: erasure, code: &code { kind: bch, dataBits: 256, t: 4 } }
  - { name: promote, kind: erasure, code: *code, promotion: {} }
  # Tables sized for a new stack soon fill, and then block promotion.
  - {
      name: roomy,
      kind: erasure,
      code: *code,
      promotion: {},
      tableEntries: [500, 2000, 20000],
      virtualRepairEntries: 50,
    }
metrics: [mttfHours, failureProbability, promotions, tableBits]
stop: { metric: mttfHours, relativeError: 0.05 }
