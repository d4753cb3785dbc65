name: Paired ways against block disabling
model: sram-voltage
params: { sets: 512, ways: 8, voltageMv: 520 }
schemes:
  - { name: block, disable: { kind: block } }
  - { name: mine, disable: { kind: paired-ways, pieces: 16 } }
metrics: [dieVminMv, capacity]
stop: { trials: 200 }
