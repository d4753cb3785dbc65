# How many misses do faulty cells cost at 0.5 V? An 8-core hierarchy, scaled down 32 times, under a synthetic workload.
name: sram-fault-aware-cache
model: sram-cache
params:
  sets: 256
  ways: 16
  l1: { sets: 16, ways: 4 }
  workload: # or { kind: trace, file: [core0.trace, core1.trace] }
    kind: multicore
    cores: 8
    hotLines: 32
    warmLines: 160
    sharedLines: 256
    hotShare: 0.85
    warmShare: 0.08
    sharedShare: 0.03
    accesses: 400000
    warmup: 100000
schemes: # all see the same fault maps and accesses
  - { name: robust, kind: robust }
  - { name: block-disable, kind: block-disable }
  - { name: word-disable, kind: word-disable }
  - { name: tags-nru, kind: operational-tags }
  - { name: tags-nrr, kind: operational-tags, replacement: nrr }
  - { name: fault-aware, kind: operational-tags, replacement: nrr, faultAware: true }
metrics: [misses, inclusionVictims, promotions]
sweep:
  cell: [C6, C4, C2] # ever smaller, and more often faulty
stop: { trials: 20 }
