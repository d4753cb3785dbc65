# Statistical Wear Leveling averages overwrite distances, so uniform traffic hides a hot line from it. With half the
# writes on one line, that line hardly moves and dies within minutes; with all of them it is caught.
name: hidden-hot-line
model: wear-leveling
params: { lines: 32768, lineBytes: 512, workload: { kind: cycle, targets: 1 } }
schemes:
  - { name: refresh, kind: security-refresh, interval: 32 }
  - { name: statistical, kind: statistical, banks: 1, measuredWindows: 4 }
  - { name: isolation, kind: isolation, entries: 4, measuredWrites: 2e5 }
metrics: [lifetimeWrites, overhead, overwriteRate, hitShare]
sweep:
  workload.hotShare: [0.5, 1]
stop: { trials: 4 }
