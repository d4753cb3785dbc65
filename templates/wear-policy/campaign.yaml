name: Random swaps against Security Refresh
model: wear-leveling
# A plugin's policy is run write by write, so the device is small.
params: { lines: 64, endurance: 10000, workload: { kind: repeat, line: worst }, engine: write-by-write }
schemes:
  - { name: security-refresh, kind: security-refresh, interval: 8 }
  - { name: mine, kind: random-swap, interval: 16 }
metrics: [normalizedEndurance, overhead]
stop: { trials: 16 }
