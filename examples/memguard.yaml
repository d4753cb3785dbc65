# Do two log hashes catch what ECC misses? As published, they catch flipped cells but let many wrong reads through.
name: memguard
model: memguard
params:
  workload: { kind: runs, lines: 524288, accesses: 600000 } # 32 MiB behind an 8 MiB cache; or { kind: trace, file: app.trace }
  fault: { kind: cell, flips: 3 } # three wrong bits in a word, which SEC-DED often miscorrects
schemes: # the workload is short, so checks are far closer than the usual 1e10 instructions
  - { name: secded, kind: ecc, code: secded-72 }
  - { name: as-published, kind: memguard, checkInstructions: 3e6, timestamps: false }
  - { name: timestamps, kind: memguard, checkInstructions: 3e6 }
  - { name: behind-secded, kind: memguard, checkInstructions: 3e6, code: secded-72 }
  - { name: 4-bit-hash, kind: memguard, checkInstructions: 3e6, hashBits: 4 }
metrics: [miss, missShare, detectionSeconds, scanTraffic, stampTraffic]
sweep:
  fault.kind: [cell, read]
stop: { trials: 100000 }
