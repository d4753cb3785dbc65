// Where the draws start: each model at a size that takes milliseconds, with faults common enough to be seen.

/** Given to every drawn object that has such a key, since the defaults take seconds. */
export const SMALL_ANYWHERE = {
  accesses: 3000,
  references: 3000,
  hotLines: 32,
  coldLines: 512,
  warmLines: 64,
  sharedLines: 32,
  lines: 512,
  measuredWrites: 3000,
  measuredWindows: 2,
  population: 512,
  regionLines: 16,
  transactions: 12,
};

/** What a draw varies where the schema has no default. */
export const TYPICAL = {
  weakRate: 1e-5,
  badPageRate: 0.03,
  newWeakRatePerYear: 1e-5,
  cellFailure: 1e-3,
  disturbPerRead: 1e-5,
  senseError: 1e-4,
  writeError: 1e-4,
  readTarget: 1e-9,
  rate: 0.01,
  voltageMv: 550,
  meanMv: 350,
  sigmaMv: 60,
  thermalStability: 40,
  criticalCurrentUa: 50,
  lowOhms: 3000,
  highOhms: 6000,
  mttfHours: 1e5,
  scaleHours: 1e5,
  dataBytes: 65536,
  size: 65536,
  allocatedBytes: 2 ** 24,
  maxWrites: 1e5,
  writesPerSecond: 1e6,
  protectedRows: 16,
  n: 18,
  k: 16,
};

const bch = (t) => ({ kind: 'bch', dataBits: 64, t });
const cache = { sets: 16, ways: 4 };
const workload = { kind: 'zipf', lines: 512, accesses: 3000 };

/** `schemes` are further starting points, for settings that chance would seldom make valid. */
export const SMALL = {
  'array-repair': { params: { rows: 32, columns: 32, spareRows: 3, spareColumns: 3, faults: { meanCells: 5 } } },
  'data-dependent-ecc': { params: { capacityBytes: 2 ** 20, mappingTable: { bytes: 2 ** 16 }, target: 1e-5 } },
  'die-selection': { params: { dies: 40 } },
  'dram-field': { params: { dimms: 4, scale: 30, llc: { sets: 256, ways: 8 } } },
  'embedded-ecc': {
    params: { channels: 1, dimms: 1, banks: 4, rows: 64, workload },
    schemes: [{ kind: 'selective', protectedRows: 16 }],
  },
  'fault-alignment': { params: { cards: 6, rows: 8, chipFit: 1000, maxLostPages: 4 } },
  'free-ecc': { params: { ...cache, workload: { kind: 'per-set', lines: 16, accesses: 100, warmup: 40 } } },
  'interconnect-yield': { params: { columns: 7, rows: 6, logicalColumns: 6, logicalRows: 6 } },
  'interleaved-memory': { params: { banks: 8, unitsPerBank: 2, workload: { kind: 'zipf-runs', references: 3000 } } },
  'markov-yield': {
    params: { maxSpares: 4 },
    schemes: [{ kind: 'chain', start: 'new', states: { new: { new: 0.2, worn: 0.7 }, worn: { worn: 0.5 } } }],
  },
  memguard: { params: { ...cache, workload }, schemes: [{ kind: 'memguard', checkInstructions: 5000 }] },
  'mlc-encoding': { params: { workload: { kind: 'symbols', writes: 12, warmup: 3 } } },
  'nvm-cache': { params: { ...cache, workload } },
  'page-remapping': {
    params: { capacityBytes: 2 ** 22, criticalBytes: 2 ** 18, topOrder: 5, objectSizes: [{ bytes: 256 }] },
    schemes: [{ remap: {} }, { recycle: { kind: 'crc-first' } }],
  },
  'pcm-endurance': {
    params: { pages: 8, pageBytes: 512, curve: { points: 5 }, pairingStudy: { pages: 16, faults: 20 } },
  },
  'persist-ordering': { params: { program: { kind: 'locktx', transactions: 6 }, cores: 4 } },
  raim: { params: { scale: 30, llc: cache, workload } },
  'repair-cost': { params: { llc: { sets: 64, ways: 4 }, workload }, schemes: [{ repair: { kind: 'relaxfault' } }] },
  'repairable-matrix': { params: { spareColumns: 2, maxWork: 50_000 } },
  'soc-yield': {
    params: { tolerance: 1e-5, maxNodes: 5000, curvePoints: 2, ageing: { kind: 'exponential', mttfHours: 3e5 } },
    schemes: [
      { kind: 'fat-tree', arity: 2, levels: 2 },
      { kind: 'tree', tree: 'component a b c d\ndown = or(atleast(2, a, b, c), and(c, d))' },
    ],
  },
  'sram-cache': { params: { ...cache, l1: { sets: 4, ways: 2 }, workload: { ...workload, accesses: 600 } } },
  'sram-voltage': { params: { ...cache, banks: 2, voltageMv: 550 } },
  'stt-interface': { params: { workload } },
  'stt-ram': { params: { disturbPerRead: 1e-5, workload: [{ words: 64, readsPerWrite: 100 }] } },
  'stt-register-file': { params: { workload: { kind: 'regs', accesses: 2000, warps: 8, registersPerWarp: 4 } } },
  'weak-cells': {
    params: { capacityBytes: 2 ** 14, weakRate: 1e-3, newWeakRatePerYear: 1e-4 },
    schemes: [
      { kind: 'erasure', code: bch(3) },
      { kind: 'blind', code: bch(2) },
    ],
  },
  'wear-leveling': { params: { lines: 64, endurance: 500, blockLines: 4, epochWrites: 1000 } },
};
