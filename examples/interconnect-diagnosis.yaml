# Why do these wafers fail? With --format json, schemeDetails names each one's cause and the modules that show it.
name: measured-wafers
model: interconnect-yield
params:
  failMaps: data/bad-modules.csv
schemes:
  - { name: patterns, level: patterns }
  - { name: structural, level: structural }
metrics: [yield]
