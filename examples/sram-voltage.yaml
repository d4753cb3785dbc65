# How low can each scheme take an 8 MiB cache? `faultline models sram-voltage` lists every setting and metric.
name: sram-vmin
model: sram-voltage
params:
  sets: 8192
  ways: 16
  voltageMv: 500 # where yield and capacity are taken
  curve: dpcs # illustrative; give your own with { kind: table, csv: FILE } or { kind: gaussian, meanMv, sigmaMv }
  dieSigmaMv: 0 # die-to-die spread
schemes: # all see the same die
  - { name: none }
  - { name: spares, spares: 16 }
  - { name: secded, code: secded-72 }
  - { name: word-disable, disable: { kind: word, strict: true } }
  - { name: block-disable, disable: { kind: block, minWays: 1 } }
  - { name: large-cell-block-disable, cell: C6, disable: { kind: block, minWays: 1 } }
  - { name: bit-fix, disable: { kind: bit-fix } }
metrics: [dieVminMv, vminAtYieldMv, yield, capacityPerArea]
stop: { trials: 200 }
