# A chip dies, and one more bit flips somewhere in the 64 B line. Which code notices?
name: ecc-injection
model: ecc-injection
params:
  layout: ddr5-x4 # 10 x4 chips, 16 beats; leave it out to hit one codeword
  pattern: # placed independently and XORed
    - { kind: chip } # also: bits, stuck, symbols, burst, word, pin, bit-error-rate
    - { kind: bits, count: 1 }
schemes:
  - { name: chip-symbols, code: chipkill-10 } # eight RS(10,8) codewords
  - { name: pin-symbols, code: pin-40 } # two RS(40,32) codewords
  - { name: chip-symbols-on-die, code: chipkill-10, onDieEcc: true }
metrics: [corrected, due, sdc]
stop: { trials: 200000 }
