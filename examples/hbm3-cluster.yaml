# How often does the HBM3 of 16,384 GPUs fail, under each system code, and how often with no alarm?
name: hbm3-cluster
model: dram-field
params:
  preset: hbm3 # rates are projected from DDR4; no field study has measured HBM3
  years: 5
  nodes: 16384 # a node is one GPU here
  dimms: 5 # its stacks
  ranks: 8 # the dies of a stack
  # wrongAddress: true counts faults of all pins as reads of the wrong address; then try coversAddress: true
schemes:
  - { name: on-die-only, code: none, scrub: 24h }
  - { name: crc-16, preset: hbm3-crc, scrub: 24h }
  - { name: secded, preset: hbm3-secded, scrub: 24h }
  - name: silent-die-secded # a die that does not report its failures leaves them all to the system code
    scrub: 24h
    layers:
      - scope: device
        code: { kind: reed-solomon, n: 19, k: 17, symbolBits: 16 }
        symbol: { pins: 2, beats: 8 }
        onFail: pass
      - code: { kind: secded, dataBits: 256, checkBits: 16 }
metrics: [fleetUePerYear, fleetSdcPerYear]
stop: { metric: fleetUePerYear, relativeError: 0.002 }
