name: What spare vias buy
model: via-yield
params: { vias: 1024, openChance: 1e-3 }
schemes:
  - { name: none }
  - { name: two-spares, spares: 2 }
stop: { trials: 100000 }
