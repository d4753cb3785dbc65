# Into how many leaves should a 4 Mbit RAM be split, and with how many spares each?
name: tree-ram-cost
model: markov-yield
params:
  treeRam: { addressBits: 22, bins: [0.75, 0.5] } # chips with dead leaves sell at these shares of the capacity
  pairs: random
schemes:
  - { name: 1-leaf, kind: tree-ram, leaves: 1, spares: 2 }
  - { name: 4-leaves, kind: tree-ram, leaves: 4, spares: 2 }
  - { name: 16-leaves, kind: tree-ram, leaves: 16, spares: 2 }
  - { name: 64-leaves, kind: tree-ram, leaves: 64, spares: 2 }
metrics: [yield, gradedYield, cost, bestSpares, leastCost]
sweep:
  clustering.scope: [leaf, chip] # whether each leaf has its own luck, or the whole chip shares it
