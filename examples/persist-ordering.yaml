# Is persistent memory consistent after a crash, and what does keeping the order cost in lost work and messages?
# After Korgaonkar 2019, "Building Scalable Architectures Using Emerging Memory Technologies".
# `faultline replay DIR` shows a crash that goes wrong: its cycle, the durable store and the missing one.
name: persist-ordering
model: persist-ordering
params:
  sockets: 2
  cores: 8
  controllers: 4
  jitterCycles: 400 # lets messages overtake each other
  # For your own program: { kind: file, file: app.program }, with lines such as "100 0 ST 7" and "120 0 FENCE"
  program: { kind: locktx, transactions: 50, locks: 4, pages: 64, storesPerPhase: 3, gapCycles: 200 }
schemes:
  - { name: none, kind: none } # the unsafe reference
  - { name: cpu-sync, kind: cpu-sync }
  - { name: vorpal-0, kind: vorpal-0 }
  - { name: vorpal-chunk, kind: vorpal-chunk }
  - { name: vorpal-chunk+, kind: vorpal-chunk+ }
  - { name: vorpal-h, kind: vorpal-h }
  - { name: eager-chain, kind: eager-chain } # faulty on purpose
metrics: [unsafeRuns, inconsistencyProbability, stuckStores, lostStores, messages, crossSocketBroadcasts]
stop: { trials: 400 }
