# The cheapest protection that keeps a fleet under 5 uncorrectable errors in six years.
name: Cheapest protection
model: dram-field
params: { rates: cielo, extents: subarray, nodes: 100000 }
choose:
  among:
    code: [secded-72, chipkill-18, double-chipkill-36]
    scrub: [1 week, 1h]
    repair: [none, ppr, relaxfault]
  require: { fleetUe: { atMost: 5 } }
  prices: # In any unit. A value that is not listed costs nothing.
    code: { chipkill-18: 10, double-chipkill-36: 30 }
    scrub: { 1h: 2 }
    repair: { ppr: 1, relaxfault: 3 }
  minimize: cost
