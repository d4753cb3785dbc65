name: Abramson's code against SEC-DED
model: ecc-injection
params:
  pattern:
    kind: mix
    of:
      - { weight: 90, pattern: { kind: bits, count: 1 } }
      - { weight: 9, pattern: { kind: burst, length: 2 } }
      - { weight: 1, pattern: { kind: bits, count: 2 } }
schemes:
  - { name: secded, code: secded-72 }
  - { name: mine, code: { kind: abramson, dataBits: 64 } }
metrics: [ue, sdc]
stop: { trials: 100000 }
