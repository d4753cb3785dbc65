# With no spares, how much work is done as banks die? After Cheung, Sohi, Saluja and Pradhan 1990.
name: interleaved-memory-degradation
model: interleaved-memory
params:
  banks: 16
  unitsPerBank: 1 # banks die whole
  unitFit: 8000 # illustrative
  years: 10
  minBanks: 8
  frames: 32
  # For your own program: { kind: addresses, file: app.txt }
  workload: { kind: zipf-runs, pages: 32, references: 200000 }
schemes:
  - { name: stop, kind: none }
  - { name: uninterleaved, kind: none, degradation: uninterleaved }
  - { name: power-of-two, kind: none, degradation: power-of-two }
  - { name: graceful, kind: none, degradation: graceful }
metrics: [workHours, mttfHours]
stop: { metric: workHours, relativeError: 0.01 }
