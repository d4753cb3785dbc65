# How far off are the usual simplifications when failures are wide and spares are shared among blocks?
name: wide-failures
model: repairable-matrix
params:
  rowStrips: 4 # 4 x 2 minimum units: each row strip has its own spare rows, each column strip its spare columns
  columnStrips: 2
  spareRows: 2
  spareRowWidth: 1
  spareColumns: 1
  spareColumnWidth: 8
  failures: # illustrative means, per minimum unit
    - { kind: bit, mean: 0.2 }
    - { kind: bit, rows: 2, columns: 2, mean: 0.08 }
    - { kind: bit, rows: 3, columns: 3, mean: 0.04 }
    - { kind: word-line, mean: 0.04 }
    - { kind: bit-line, mean: 0.028 }
    - { kind: cross, mean: 0.012 }
schemes:
  - { name: rm, kind: rm }
  - { name: geometric, kind: geometric } # failures have addresses, and may share a spare
  - { name: conv1, kind: conv1 }
  - { name: conv2, kind: conv2 }
  - { name: conv3, kind: conv3 }
  - { name: conv4, kind: conv4 }
metrics: [yield]
stop: { trials: 50000 } # without geometric, `estimator: exact` needs no trials
