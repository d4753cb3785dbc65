# Which code does a node need? `faultline models dram-field` lists every parameter, scheme setting and metric.
name: dram-codes
model: dram-field
seed: 1 # the same seed gives the same numbers on any number of threads or machines
params:
  rates: jaguar # or cielo, or your own FIT per device: { transient: { bit: 14.2 }, permanent: { bank: 10 } }
  extents: full # the worst case; subarray makes faults smaller
  years: 7
  dimms: 2
schemes: # the first is the baseline, and all see the same faults
  - { name: secded, code: secded-72, scrub: 24h }
  - { name: chipkill, code: chipkill-18, scrub: 24h }
  - { name: chipkill-on-die, code: chipkill-18, scrub: 24h, onDieEcc: true }
  - { name: double-chipkill, code: double-chipkill-36, scrub: 24h }
metrics: [ueProbability, due, sdc]
sweep:
  scale: [1, 3, 10] # multiplies every rate
stop: { metric: ueProbability, relativeError: 0.02 } # or { trials: 1000000 }
