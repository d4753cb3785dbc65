# Two blocks take turns, one epoch each. That defeats swapping by demand, but not Ouroboros.
name: block-levelers
model: wear-leveling
params:
  lines: 1048576 # a 16 MB chip in 2,048 blocks of 8 KB
  lineBytes: 16
  blockLines: 512
  epochWrites: 1e7
  workload: { kind: epochs, pattern: AB }
  maxWrites: 2e11
schemes:
  - { name: ouroboros, kind: ouroboros, sizing: { mostSpace: 0.01, mostTime: 0.05 } } # designs are in schemeDetails
  - { name: random-swaps, kind: russ }
  - { name: usage-swaps, kind: duss }
  - { name: demand-swaps, kind: ddss }
metrics: [failureProbability, blockL2, maxOverMean, overhead]
stop: { trials: 8 }
