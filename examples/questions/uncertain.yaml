# Does chipkill still meet the target when the fault rates and the service life are not what we think?
name: What if the rates are wrong
model: dram-field
params: { nodes: 100000, years: 5 }
schemes:
  - { name: chipkill, code: chipkill-18, scrub: 24h }
  - { name: double chipkill, code: double-chipkill-36, scrub: 24h }
uncertain:
  rates: { oneOf: [cielo, jaguar] }
  scale: { lognormal: { median: 1, factor: 2 } }
  years: { uniform: [4, 6] }
choose:
  require: { fleetUe: { atMost: 100 } }
