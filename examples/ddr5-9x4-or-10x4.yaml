# What does the cheaper 9x4 module cost a fleet against 10x4, and does sparing win any of it back?
# A rank of 9 devices has checks for only half a device, so one wide fault is enough; 10x4 needs two that meet.
# Most pairs that meet include a fault in every rank, which sparing cannot absorb.
name: ddr5-9x4-or-10x4
model: dram-field
params:
  preset: ddr5-10x4 # with the fault classes of Jung and Erez, projected from DDR4, and each module's usual code
  years: 5
  nodes: 100000
  dimms: 16
  ranks: 2 # in each of the two subchannels
schemes:
  - { name: plain, scrub: 24h, replacement: afterUe }
  - { name: sparing, scrub: 24h, replacement: afterUe, repair: { kind: spare } }
metrics: [fleetUePerYear, ueProbability]
sweep:
  preset: [ddr5-10x4, ddr5-9x4]
stop: { metric: fleetUePerYear, relativeError: 0.05 }
