# What do encoding and data-comparison write do to the write energy and the wear of a line of 2-bit PCM?
# After Wang 2014, "Architecture-Level Designs Using Emerging Non-Volatile Memories".
name: mlc-encoding
model: mlc-encoding
params:
  # Rich in the costly 01 and 10. For your own data: { kind: trace, file: app.nvt }, in NVMain's format
  workload: { kind: symbols, probabilities: [0.1, 0.4, 0.4, 0.1], redraw: 0.3 }
  endurance: 1e8
schemes:
  - { name: plain }
  - { name: encode, encode: true }
  - { name: dcw, dataComparison: true }
  - { name: both, encode: true, dataComparison: true }
metrics: [writePicojoules, lowEnergyShare, programmedCells, lifetimeWrites]
stop: { trials: 200 }
