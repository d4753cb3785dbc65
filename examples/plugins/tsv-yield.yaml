# Are shared spares worth it? Needs: --plugin tsv-yield.js
model: tsv-yield
params: { vias: 1024, openChance: 0.002 }
schemes:
  - { name: none, spares: 0 }
  - { name: 1-in-64, groupSize: 64, spares: 1 }
  - { name: 4-in-256, groupSize: 256, spares: 4 }
stop: { trials: 100000 }
