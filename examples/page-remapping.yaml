# What does it take to retire every page with a weak cell? `faultline models page-remapping` lists every setting.
name: page-remapping
model: page-remapping
params:
  capacityBytes: 4 GiB
  criticalBytes: 256 MiB # must have no hole
  blockOrder: 5 # contiguousShare counts free blocks of 128 KiB and more
sweep:
  badPageRate: [0.01, 0.05, 0.1] # or weakRate, scaling, or badPagePeriod
schemes:
  - { name: retire }
  - { name: remap, remap: {} }
  - { name: as-published, remap: { entry: tag } } # smaller, but sends some pages to the wrong place
metrics: [longestCleanRun, yield, contiguousShare, lookupCycles, worstLookupCycles, misdirectedPages, tableBytes]
stop: { trials: 100 }
