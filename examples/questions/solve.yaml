# For each size of cache and each scheme, the lowest voltage at which 999 dies in 1,000 work.
name: Voltage for 99.9% yield
model: sram-voltage
params: { ways: 16 }
schemes:
  - { name: unprotected }
  - { name: secded, code: secded-72 }
sweep:
  size: { from: 256 KiB, to: 16 MiB, steps: 4, scale: log }
solve: { for: voltageMv, between: [400, 1200], where: { yield: 0.999 } }
