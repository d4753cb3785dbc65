# Which protocols keep one hand-over of an undo log consistent?
name: persist-ordering-own-program
model: persist-ordering
params:
  program: { kind: file, file: data/undo-log.program }
schemes:
  - { name: none, kind: none }
  - { name: vorpal-chunk+, kind: vorpal-chunk+ }
  - { name: release-joins, kind: release-joins }
metrics: [inconsistencyProbability, unsafeRuns, lostStores]
stop: { trials: 10000 }
