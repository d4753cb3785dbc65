# What do the cache lines locked for DRAM repair cost in misses and energy? After Kim and Erez 2016, "RelaxFault Memory Repair".
name: repair-cost
model: repair-cost
params:
  llc: { sets: 8192, ways: 16 } # 8 MiB
  rates: cielo
  extents: subarray
  years: 6
  # A working set as large as the cache, so that every line counts. For your own program: { kind: trace, file: app.trace.gz }
  workload: { kind: runs, lines: 131072, runLength: 8, writeShare: 0.3, accesses: 1200000, warmup: 700000 }
schemes:
  - { name: 100-kib, repair: { kind: capacity, lockedKiB: 100 } }
  - { name: 4-ways, repair: { kind: ways, ways: 4 } }
  # These lock what sampled faults need, and are averaged over the nodes that have a permanent fault.
  - { name: freefault, repair: { kind: freefault, maxWays: 4 } }
  - { name: relaxfault, repair: { kind: relaxfault, maxWays: 4 } }
metrics: [extraMisses, extraWritebacks, extraEnergyNanojoules, lockedKiB]
stop: { metric: extraMisses, relativeError: 0.05 }
