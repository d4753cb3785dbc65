# In an STT-RAM buffer each class also gets its own read current, and clean data a loose target.
name: ssd-stt-ram
model: data-dependent-ecc
params:
  technology: { kind: stt-ram, cell: 22nm }
  target: 1e-15
  classes:
    - { name: write buffer, readsPerWrite: 10 }
    - { name: clean cache, readsPerWrite: 1e6, isClean: true, target: 1e-5 }
    - { name: other data, readsPerWrite: 1e6 }
schemes:
  - { name: uniform, kind: uniform }
  - { name: as-published, kind: per-class } # bounds one read only: compare wordFailure with the target
  - { name: all-reads, kind: per-class, sizing: interval }
  - { name: strict, kind: per-class, sizing: interval, ownTarget: false } # a weak code on clean data can miscorrect
metrics: [pages, correctableBits, wordFailure, misses, sdc]
