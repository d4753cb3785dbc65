# Which policy spares an STT-RAM last level the most writes, and what does it cost in misses?
# After Korgaonkar 2019, "Building Scalable Architectures Using Emerging Memory Technologies".
name: nvm-cache-bypass
model: nvm-cache
params:
  sets: 256
  ways: 16
  l2: { sets: 64, ways: 8, observers: 4 }
  endurance: 4e12
  workload: { kind: hotcold, seed: 3, accesses: 100000, hotShare: 0.8, writeShare: 0.15, cores: 2, cyclesPerAccess: 20 }
schemes:
  - { name: exclusive }
  - { name: wcab, writeBypass: { kind: wcab } }
  - { name: vhc, virtualHybrid: {} }
  - { name: vhc-wcab, virtualHybrid: {}, writeBypass: { kind: wcab } }
  - { name: hybrid, sramWays: 4 }
metrics: [arrayWrites, misses, stallCycles, hottestFrameYears]
