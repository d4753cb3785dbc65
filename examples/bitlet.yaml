# For which operations can memory outrun a CPU that must fetch the operands, and how soon does it wear out?
# After Korgaonkar 2019, "Building Scalable Architectures Using Emerging Memory Technologies". All in closed form.
name: bitlet
model: bitlet
params:
  bits: 16
  arrays: 1024
  bandwidthGbps: 4096
  powerWatts: 80
schemes:
  - { name: cpu, kind: cpu }
  - { name: pim, kind: pim }
sweep:
  operation: [or, add, multiply]
metrics: [peakGops, operationPicojoules, crossoverCycles, lifetimeYears]
