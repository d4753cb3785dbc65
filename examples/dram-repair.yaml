# What share of faulty nodes does each repair mechanism fix in full? After Kim and Erez 2016, "RelaxFault Memory Repair".
name: dram-repair
model: dram-field
params:
  rates: cielo
  extents: subarray
  years: 6
  dimms: 8
  variation: { acceleration: 100, nodeFraction: 0.001, dimmFraction: 0.001, cv: 0 }
  llc: { sets: 8192, ways: 16 }
schemes:
  - { name: ppr, code: chipkill-18, repair: { kind: ppr } }
  - { name: freefault-unhashed, code: chipkill-18, repair: { kind: freefault, maxWays: 1, hash: none } }
  - { name: freefault, code: chipkill-18, repair: { kind: freefault, maxWays: 1 } }
  - { name: relaxfault, code: chipkill-18, repair: { kind: relaxfault, maxWays: 1, capKiB: 82 } }
  - { name: relaxfault-4, code: chipkill-18, repair: { kind: relaxfault, maxWays: 4 } }
metrics: [coverage, fleetUe]
stop: { metric: coverage, relativeError: 0.001 }
