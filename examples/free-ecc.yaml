# Can a compressed cache keep its ECC in leftover fragments? It gains capacity, but two flips can then be silent.
name: free-ecc
model: free-ecc
params:
  ways: 8
  workload: { kind: per-set, lines: 64, writeShare: 0.3 } # or { kind: trace, file: app.nvt }, whose data are compressed
  mix: { zero: 0.1, B8D1: 0.3, B8D2: 0.15, B4D2: 0.25, raw: 0.2 } # illustrative
  fault: { flips: 2, target: way }
schemes:
  - { name: convergent, kind: convergent }
  - { name: uncompressed, kind: uncompressed }
  - { name: fixed, kind: fixed }
  - { name: consecutive, kind: consecutive }
  - { name: free, kind: free }
  - { name: free-clean, kind: free-clean }
metrics: [utilization, hitRate, spilledShare, due, sdc]
stop: { trials: 1024 } # sets
