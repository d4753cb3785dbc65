# How many writes and blocked reads do split banks (SBW) and a write pool (WPool) spare a GPU's STT-RAM registers?
# After Wang 2014, "Architecture-Level Designs Using Emerging Non-Volatile Memories".
name: stt-register-file
model: stt-register-file
params:
  # For your own kernel: { kind: trace, file: registers.csv }, with the columns cycle, warp, register and op
  workload: { kind: regs, seed: 5, accesses: 100000, warps: 48, activeWarps: 6, registersPerWarp: 16 }
  endurance: 4e12
schemes:
  - { name: stt-ram }
  - { name: sbw, splitBanks: true }
  - { name: wpool, poolEntries: 60 }
  - { name: warrf, splitBanks: true, poolEntries: 60 }
  - { name: sram, kind: sram }
metrics: [lifetimeYears, arrayWrites, blockedReads, energyNanojoules, relativeArea]
stop: { trials: 500 }
