# When should a disturbed word be restored? `faultline models stt-ram` lists every setting and metric.
name: stt-restore
model: stt-ram
params:
  cell: 22nm # the error rates come from its physics; disturbPerRead, senseError and writeError override them
  readCurrent: 0.6 # over the critical current
  temperatureK: 300
  # variation: { stabilitySigma: 0.05, currentSigma: 0.05 }
  years: 5
  workload: # classes of words; or { kind: trace, file: app.trace }, or { kind: zipf-classes }
    - { words: 1048576, readsPerWrite: 10000, readsPerSecond: 1e6 }
schemes:
  - { name: never, code: secded-72 }
  - { name: best-current, code: secded-72, readCurrent: best }
  - { name: on-error, code: secded-72, restore: { kind: on-error } }
  - { name: after-read, code: secded-72, restore: { kind: after-read } }
  - { name: scrub, code: secded-72, restore: { kind: scrub, period: 1 min } }
  - { name: sized-bch, readTarget: 1e-15, restore: { kind: on-error } } # the weakest code that meets the target
metrics: [intervalFailure, mttfHours, restoresPerRead, correctableBits]
stop: { metric: intervalFailure, relativeError: 0.05 }
