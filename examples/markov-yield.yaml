# What does repairing a RAM's faults one by one throw away? `faultline models markov-yield` lists every setting.
name: ram-repair-policies
model: markov-yield
params:
  clustering: { alpha: 1 } # the smaller, the more faults gather on a few chips
  ram: { size: 1024 } # faults: { cell: 0.58, row: 0.56, ... } sets the mean faults per chip by type
  pairs: random # makes the chains exact; with adjacent, the physical case, chips are sampled
schemes: # other kinds: tree-ram, grid, m-of-n, and your own chain
  - { name: paper, kind: ram, spares: 3, policy: paper }
  - { name: balanced, kind: ram, spares: 3, policy: balanced }
  - { name: optimal, kind: ram, spares: 3, policy: optimal } # has no chain, so it is always sampled
  - { name: one-more-spare, kind: ram, spares: 4, policy: paper }
metrics: [yield]
sweep:
  scale: [0.5, 1, 2] # multiplies every mean
stop: { trials: 100000 }
