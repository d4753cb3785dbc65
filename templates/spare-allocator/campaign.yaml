name: Retesting against repair-most
model: array-repair
params: { rows: 100, columns: 100, spareRows: 10, spareColumns: 10, faults: { cells: 23 } }
schemes:
  - { name: repair-most, solver: repair-most }
  - { name: mine, solver: { kind: retest, passes: 8 } }
metrics: [yield]
stop: { trials: 10000 }
