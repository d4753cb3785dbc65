# Can retired pages safely hold compressed swap, and at what cost?
name: recycled-swap
model: page-remapping
params:
  badPageRate: 0.05
  objectSizes: # illustrative
    - { bytes: 1024, share: 0.3 }
    - { bytes: 2048, share: 0.6 }
    - { bytes: 3500, share: 0.1 } # above rawAboveBytes, so stored whole
schemes:
  - { name: bch-only, recycle: { kind: bch-only, t: 2 } }
  - { name: crc-once, recycle: { kind: crc-first, t: 2, recheck: false } } # lets miscorrections through
  - { name: crc-twice, recycle: { kind: crc-first, t: 2 } }
  - { name: t4, recycle: { kind: crc-first, t: 4 } }
metrics: [objectFailure, objectSdc, decodedShare, readMicroseconds, capacityRegained]
stop: { metric: objectFailure, relativeError: 0.01 }
