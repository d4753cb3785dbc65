# How much yield comes back when two stacked dies share their spares, and does the pairing matter?
name: stacked-dies
model: die-selection
params:
  dies: 10000 # a trial is one lot
  spareRows: 4
  spareColumns: 4
  faults: UH # a fitted set; or { meanCells: 9, window: 32 }; or replace with failMaps: maps.csv
schemes:
  - { name: exact-match, pairing: exactMatch }
  - { name: cond12, pairing: cond12 }
  - { name: cond123, pairing: cond123 }
  - { name: optimal, pairing: optimal }
metrics: [yield, noSharing]
stop: { trials: 20 }
