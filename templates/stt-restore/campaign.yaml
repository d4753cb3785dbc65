name: Restoring only errors that last
model: stt-ram
params:
  disturbPerRead: 5e-5
  senseError: 2e-4
  writeError: 1e-6
  retention: false
  workload: [{ readsPerWrite: 200 }]
schemes:
  - { name: on-error, code: { kind: bch, dataBits: 64, t: 2 }, restore: { kind: on-error } }
  - { name: mine, code: { kind: bch, dataBits: 64, t: 2 }, restore: { kind: on-lasting-error, patience: 1 } }
metrics: [restoresPerRead, intervalFailure]
stop: { trials: 100000 }
