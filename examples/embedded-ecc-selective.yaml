# How many rows should carry ECC? Time to failure against capacity in a 4 GiB system, as the boundary moves.
name: selective-protection
model: embedded-ecc
params:
  channels: 1
  dimms: 1
  objects: # illustrative: the most critical are placed in the protected rows first
    - { size: 256 MiB, criticalShare: 1 }
    - { size: 768 MiB, criticalShare: 0.1 }
    - { size: 2 GiB, criticalShare: 0.001 }
schemes:
  - { name: no-ecc, kind: none }
  - { name: selective, kind: selective, protectedRows: 8192, map: s-srm, adjust: true }
metrics: [mttfHours, coverage, capacityGiB]
sweep:
  schemes.selective.protectedRows: [2048, 4096, 8192, 16384, 32768]
stop: { trials: 50000 }
