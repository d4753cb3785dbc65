# What do check bits in the data rows buy, and what do they cost? 4 GiB of data in a 16 GiB system, scrubbed daily.
name: embedded-ecc
model: embedded-ecc
params:
  fitPerMibit: 25000
  dataBytes: 4 GiB
  scrub: 24h
  workload: { kind: runs, lines: 16777216, runLength: 16 } # or { kind: trace, file: app.trace }
schemes:
  - { name: ecc-dimm, kind: ecc-dimm }
  - { name: no-ecc, kind: none }
  - { name: e3cc, kind: e3cc }
  - { name: e3cc-crm, kind: e3cc, map: crm } # without the bias, neighbours land in different rows
  - { name: e3cc-x16, kind: e3cc, rankWidth: 16 }
  - { name: e3cc-bch2, kind: e3cc, code: { kind: bch, dataBits: 512, t: 2 } }
metrics: [mttfHours, ueProbability, capacity, deadChipSdc, rowHitRate, bytesPerRead]
stop: { trials: 100000 }
