# What does a check cost, and how late does it notice? Reading less needs care: see the false alarms of the last scheme.
name: memguard-scans
model: memguard
params:
  sets: 32
  workload: { kind: zipf, lines: 8192, accesses: 30000 }
schemes:
  - { name: resident, kind: memguard, checkInstructions: 2e4, scan: resident }
  - { name: pages, kind: memguard, checkInstructions: 2e4, scan: touched-pages }
  - { name: blocks, kind: memguard, checkInstructions: 2e4, scan: touched-blocks }
  - { name: misses-only, kind: memguard, checkInstructions: 2e4, scan: touched-blocks, evictionTouches: false }
metrics: [detectionSeconds, scanTraffic, falseAlarms]
stop: { trials: 100000 }
