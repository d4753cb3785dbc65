# How long until a frame wears out, and at what cost in extra writes? `faultline models wear-leveling` lists every key.
name: wear-levelers
model: wear-leveling
params:
  lines: 65536
  endurance: 1e8 # never shrink this and scale the result up: leveling depends on it
  cov: 0.1 # cells differ, and each frame lasts as long as its correction copes
  correction: { kind: ecp, entries: 6 }
schemes: # the first is the baseline, and all see the same frames and traffic
  - { name: start-gap, kind: start-gap, interval: 100 }
  - { name: none, kind: none }
  - { name: ideal, kind: ideal }
  - { name: randomized, kind: start-gap, interval: 100, randomize: feistel }
  - { name: refresh, kind: security-refresh, interval: 32 }
  - { name: two-level, kind: security-refresh, interval: 128, inner: { regionLines: 512, interval: 32 } }
metrics: [normalizedEndurance, overhead, lifetimeMonths]
sweep:
  workload: # or your own: { kind: trace, file: writes.trace }
    - { kind: hotspot, hotLines: 1024, hotShare: 0.2 }
    - { kind: zipf, exponent: 1 }
    - { kind: repeat, line: worst }
stop: { trials: 8 }
