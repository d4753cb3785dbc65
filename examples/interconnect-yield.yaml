# A 20 x 20 array with one spare column: how much of the yield that its spares promise does the wiring allow?
name: one-spare-column
model: interconnect-yield
params:
  columns: 21
  rows: 20
  logicalColumns: 20
  logicalRows: 20
  density: 0.1963 # defects per cm²
  cellArea: 0.25 # cm²
  bundleArea: 0.096 # 40 wires; 0.0043 for 4
  clustering: { alpha: 5, scope: module } # or type, or array
  yieldTarget: 0.9
schemes:
  - { name: global, level: global } # counts spares only
  - { name: patterns, level: patterns }
  - { name: structural, level: structural }
metrics: [yield, pattern1Loss, pattern2Loss, pivotDensity, neededColumns, neededRows]
stop: { trials: 50000 }
