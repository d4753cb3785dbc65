# How much life does each hard-error scheme buy as cell endurance varies? `faultline models pcm-endurance` lists every key.
name: pcm-schemes
model: pcm-endurance
params:
  endurance: 1e8 # the mean life of a cell, in writes
  distribution: normal # or lognormal, weibull
  pages: 2048 # enough for means and the capacity curve; a first loss needs the real size
  writesPerSecond: 2.5e4 # 64 B writes to the whole device
schemes: # the first is the baseline, and all see the same faults
  - { name: fail-stop, kind: fail-stop }
  - { name: sec, kind: sec }
  - { name: ecp-6, kind: ecp, entries: 6 }
  - { name: safer-32, kind: safer, groups: 32 }
  - { name: drm, kind: drm, faultLimit: 160 }
# A DRM pair absorbs two writes to serve one, so compare both counts.
metrics: [absorbedWrites, servedWrites, endOfLifeWear, lifetimeYears]
sweep:
  cov: [0.1, 0.2, 0.3] # the spread of cell lives, over their mean
stop: { trials: 8 }
