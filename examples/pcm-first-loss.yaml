# When does a full 4 GiB device lose its first page? Order statistics answer at any size, without following each page.
name: pcm-first-loss
model: pcm-endurance
params: { pages: 1048576, cov: 0.2, sampling: order-statistics }
schemes:
  - { name: ecp-1, kind: ecp, entries: 1 }
  - { name: sec, kind: sec }
  - { name: ecp-6, kind: ecp, entries: 6 }
  - { name: safer-32, kind: safer, groups: 32 }
metrics: [firstLossWear, medianFirstLossWear, endOfLifeYears]
stop: { trials: 1000 }
