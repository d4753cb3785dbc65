# Is a spare core worth its area? `faultline models soc-yield` lists every parameter, scheme setting and metric.
name: soc-spare-core
model: soc-yield
params:
  defects: { mean: 2, clustering: { alpha: 3 } } # or { table: [0.4, 0.3, 0.2, 0.1] }
  ageing: { kind: weibull, shape: 2, scaleHours: 400000 }
  years: 5
schemes: # a tree says when the chip is down; probability is the chance that one defect kills the component
  - name: four-cores
    kind: tree # or a generated system: ms, esen, mesh, fat-tree
    tree: |
      component core0 core1 core2 core3 probability=0.08
      component bus0 bus1 probability=0.02
      component io probability=0.04 wear=0.5
      down = or(core0, core1, core2, core3, and(bus0, bus1), io)
  - name: one-spare
    kind: tree
    coverage: 0.98 # 2% of failures in the field down the chip whatever spares are left
    tree: |
      component core0 core1 core2 core3 spare probability=0.08
      component bus0 bus1 probability=0.02
      component io probability=0.04 wear=0.5
      cores = atleast(2, core0, core1, core2, core3, spare)
      down = or(cores, and(bus0, bus1), io)
metrics: [yield, shippedReliability] # both are solved; shippedMttfHours would be sampled
sweep:
  defects.mean: [0.5, 2, 8]
