# What does a code gain from knowing where most weak cells are? `faultline models weak-cells` lists every setting.
name: weak-cell-erasures
model: weak-cells
params:
  capacityBytes: 8 GiB
  missRate: 0.01 # weak cells that the factory test misses
  # scaling: { capacitanceScale: 0.53, refreshMs: 64 } # in place of weakRate
sweep:
  weakRate: [1e-5, 3e-5, 1e-4]
schemes:
  - { name: blind-144, kind: blind, code: { kind: bch, dataBits: 128, t: 2 } }
  - { name: erasure-144, kind: erasure, code: { kind: bch, dataBits: 128, t: 2 } }
  - { name: blind-572, kind: blind, code: { kind: bch, dataBits: 512, t: 6 } }
  - { name: erasure-572, kind: erasure, code: { kind: bch, dataBits: 512, t: 6 } }
  - { name: secded, kind: blind, code: secded-72 }
  - { name: ecp-6, kind: ecp, pointers: 6 }
# publishedFailure is optimistic when many good cells are flagged: try --set params.falseAlarmRate=1e-3.
metrics: [wordFailure, publishedFailure, wordSdc, yield, tableBits, virtualRepairBits]
stop: { metric: wordFailure, relativeError: 0.02 }
