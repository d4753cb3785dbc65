# How much of an SSD's DRAM do long codes for user data win back? `faultline models data-dependent-ecc` lists every setting.
name: ssd-dram
model: data-dependent-ecc
params:
  technology: { kind: dram, scaling: { refreshMs: 64 } } # or { kind: stt-ram }
  capacityBytes: 1 GiB
  mappingTable: { bytes: 256 MiB, dataBits: 64 }
  target: 1e-13 # for one word
sweep:
  technology.scaling.capacitanceScale: [0.53, 0.56, 0.6]
schemes:
  - { name: uniform, kind: uniform } # the mapping table's code everywhere
  - { name: 512B, kind: per-class, dataBits: 4096 }
  - { name: 4KiB, kind: per-class, dataBits: 32768 }
metrics: [efficiency, capacityGain, correctableBits, yield]
