# What does it take to put STT-RAM, with its small pages, behind an unchanged LPDDR3 interface?
# After Wang 2014, "Architecture-Level Designs Using Emerging Non-Volatile Memories". Latencies ignore queueing.
name: stt-interface
model: stt-interface
params:
  # For your own program: { kind: trace, file: app.trace.gz, clockGHz: 3 }
  workload: { kind: hotcold, seed: 4, accesses: 50000, hotLines: 96, writeShare: 0.4, cyclesPerAccess: 6 }
schemes:
  - { name: dram, kind: dram }
  - { name: extra-pins, kind: extra-pins }
  - { name: comboas, kind: comboas } # from here on, each includes those above it
  - { name: dynlat, kind: dynlat }
  - { name: earlypa, kind: earlypa }
  - { name: bufw, kind: bufw, bufferEntries: 10 }
metrics: [readLatencyCycles, activations, repeatedPrecharges, energyNanojoules, lostWrites]
