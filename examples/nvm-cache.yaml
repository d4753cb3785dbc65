# How long does a 128 KiB ReRAM cache last with wear leveling and with hard-error repair, and at what cost in traffic?
# After Wang 2014, "Architecture-Level Designs Using Emerging Non-Volatile Memories".
name: nvm-cache
model: nvm-cache
params:
  sets: 256
  ways: 8
  endurance: 1e11 # the mean life of a cell
  cov: 0.3 # so wide that some cells are dead from the start
  availability: 0.5 # life ends when half the lines are lost
  # For your own program: { kind: trace, file: app.trace.gz }
  workload: { kind: hotcold, accesses: 400000, hotLines: 384, coldLines: 65536, hotShare: 0.7, writeShare: 0.5 }
schemes:
  - { name: lru }
  - { name: i2wap, swapShift: { rotationLimit: true }, flush: { kind: polf, interval: 10 } }
  - { name: sec64, hardErrors: sec64 }
  - { name: pad, hardErrors: pad }
  - { name: i2wap-pad, swapShift: { rotationLimit: true }, flush: { kind: polf, interval: 10 }, hardErrors: pad }
metrics: [lifetimeYears, hottestFrameYears, missRate, memoryWrites]
stop: { trials: 30 }
