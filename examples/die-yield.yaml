# How far apart are the classic yield formulas as the die grows?
name: yield-formulas
model: die-yield
params:
  density: 0.5 # killing defects per cm²
  diesPerWafer: 200
  scope: wafer # a wafer's dies share one density, so whole wafers are good or bad; or die
schemes:
  - { name: poisson, kind: poisson }
  - { name: murphy, kind: murphy }
  - { name: seeds, kind: seeds }
  - { name: negative-binomial, kind: negative-binomial, alpha: 5 }
metrics: [yield]
sweep:
  area: [0.5, 2, 4] # cm²
stop: { trials: 20000 } # wafers; `estimator: exact` gives the formulas alone
