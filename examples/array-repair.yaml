# What does a repair heuristic throw away, and how many spares pay best?
name: repair-algorithms
model: array-repair
params:
  rows: 8192
  columns: 4096
  spareRowWidth: 8 # one spare replaces 8 rows
  spareColumnWidth: 4
  spareRows: 16
  spareColumns: 6
  faults: { meanCells: 12, meanRows: 6, meanColumns: 2 } # or { cells: 25 }; or replace with failMaps: maps.csv
  # clustering: { alpha: 2 } # some dies have many more faults than others
  price: 3 # of a good die, where one without spares costs 1 to make
  candidates: { spareRows: [16, 20, 24, 28], spareColumns: [6, 8, 10, 12, 14] }
schemes: # the first is the baseline, and all see the same dies
  - { name: optimal, solver: optimal }
  - { name: repair-most, solver: repair-most }
  - { name: online, solver: online }
  - { name: more-spares, solver: optimal, spareRows: 24, spareColumns: 12 }
metrics: [yield, profit, sparesUsed, bestSpareRows, bestSpareColumns]
stop: { trials: 100000 }
