# How much lifetime do spare chips buy, and how should they be arranged? After Lu, Kuo and Wu.
name: interleaved-memory
model: interleaved-memory
params:
  banks: 16
  unitsPerBank: 16
  unitFit: 500 # illustrative
  years: 5
  workload: { kind: program, program: nroff } # only the last scheme slows down
schemes:
  - { name: no-spares, kind: none }
  # Each of these four has 32 spare chips.
  - { name: spare-banks, kind: spare-banks, spareBanks: 2 }
  - { name: shared-rows, kind: sbftim-1, spareUnits: 2 }
  - { name: per-bank, kind: erftim, spareUnits: 2 }
  - { name: pooled, kind: cbftim-2, pooledUnits: 32 }
  - { name: then-graceful, kind: erftim, spareUnits: 2, degradation: graceful }
metrics: [mttfHours, workHours, failureProbability, remapBits]
stop: { metric: mttfHours, relativeError: 0.01 }
