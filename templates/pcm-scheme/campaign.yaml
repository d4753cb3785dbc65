name: Diagonal groups against ECP and SAFER
model: pcm-endurance
params: { pages: 64, cov: 0.25 }
schemes:
  - { name: ecp-6, kind: ecp, entries: 6 }
  - { name: safer-32, kind: safer, groups: 32 }
  - { name: mine, kind: diagonals, rows: 53 }
metrics: [absorbedWrites, faultsAtRetirement]
stop: { trials: 16 }
