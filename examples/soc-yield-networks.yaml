# A fault tree from a file beside three generated networks-on-chip of 64 IPs, each with two spares.
name: soc-networks
model: soc-yield
schemes:
  - { name: crossbar, kind: tree, treeFile: data/soc-layout.tree }
  - { name: mesh, kind: mesh, side: 8, groups: 2 }
  - { name: esen, kind: esen, ports: 8, ipsPerPort: 8, groups: 2 }
  - { name: fat-tree, kind: fat-tree, arity: 4, levels: 3 }
metrics: [yield]
sweep:
  defects.mean: [1, 3, 10]
