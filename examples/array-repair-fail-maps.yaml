# Repair measured dies. With --format json, schemeDetails lists each die's verdict and the lines to replace.
name: measured-dies
model: array-repair
params:
  rows: 64
  columns: 64
  spareRows: 3
  spareColumns: 3
  failMaps: data/fail-maps.csv
schemes:
  - { name: optimal, solver: optimal }
  - { name: repair-most, solver: repair-most }
metrics: [yield, sparesUsed, undecided]
