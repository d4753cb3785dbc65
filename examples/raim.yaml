# What does parity across channels buy, and what does it cost? After Zheng and Huang 2017.
name: raim
model: raim
params:
  dataChannels: 4 # and one more, each of 9 x8 devices under SEC-DED
  rates: cielo
  channelFit: 50 # illustrative
  years: 7
  # For your own program: { kind: trace, file: app.trace.gz }
  workload: { kind: runs, lines: 1048576, runLength: 8, writeShare: 0.3, accesses: 600000, warmup: 100000 }
schemes:
  - { name: no-parity, kind: none }
  - { name: raim-3, kind: raim-3 }
  - { name: raim-5, kind: raim-5 }
  - { name: raim-5-tuned, kind: raim-5, mapping: high-gcp, gang: true }
  - { name: optimistic, kind: raim-5, mapping: high-gcp, gang: true, reads: optimistic }
  - { name: one-fifth, kind: raim-5, mapping: high-gcp, gang: true, protect: 0.2 }
metrics: [lossProbability, due, sdc, trafficRatio]
stop: { metric: lossProbability, relativeError: 0.02 }
