/** The tree RAM's constants. Defaults are those of Ciciani 1991, Tables 2 to 4, except under `calibration`. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';

const number = (usual: number, unit: string, description: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0).max(1e9).default(usual).meta({ description, unit });
const length = (usual: number, description: string): z.ZodDefault<z.ZodNumber> => number(usual, 'µm', description);
const area = (usual: number, description: string): z.ZodDefault<z.ZodNumber> => number(usual, 'µm²', description);
const density = (usual: number, what: string): z.ZodDefault<z.ZodNumber> =>
  number(usual, 'faults per cm²', `The density of ${what}.`);

export const CALIBRATION = { lineShare: 0.35, peripheralShare: 0.17, switchArea: 4000 };

const geometry = z.strictObject({
  cellArea: z.number().min(1e-6).max(1e6).default(35).meta({ description: 'One cell.', unit: 'µm²' }),
  rowDecoderPitch: length(25, 'The width of the row decoder, per address bit.'),
  columnDecoderPitch: length(25, 'The depth of the column decoder, per address bit.'),
  spareDecoderPitch: length(25, 'The width of the spare row decoder, per address bit.'),
  busPitch: length(10, 'One wire of the bus.'),
  senseAmplifierDepth: length(100, 'The depth of the sense amplifiers.'),
  addressLatchArea: area(4000, 'The latch of one address bit.'),
  dataLatchArea: area(4000, 'The data latch.'),
  controlArea: area(100_000, "A leaf's timing and control."),
});

const densities = z.strictObject({
  cell: density(0.482, 'single-cell faults in the cells'),
  twoCellsInRow: density(0.035, 'faults on two cells of a row'),
  twoCellsInColumn: density(0.035, 'faults on two cells of a column'),
  wordLine: density(1.175, 'single-row faults in the word lines'),
  wordLineDouble: density(0.31, 'two-row faults in the word lines'),
  bitLine: density(0.85, 'single-column faults in the bit lines'),
  bitLineDouble: density(0.19, 'two-column faults in the bit lines'),
  rowDecoder: density(2, 'single-row faults in the row decoders'),
  rowDecoderDouble: density(1, 'two-row faults in the row decoders'),
  columnDecoder: density(1, 'single-column faults in the standard column decoder'),
  columnDecoderDouble: density(0.5, 'two-column faults in the standard column decoder'),
  spareColumnDecoder: density(1, 'single-column faults in the spare column decoder'),
  spareColumnDecoderDouble: density(0.75, 'two-column faults in the spare column decoder'),
  senseAmplifier: density(2, 'single-column faults in the sense amplifiers'),
  senseAmplifierDouble: density(1.25, 'two-column faults in the sense amplifiers'),
  buffer: density(0.75, 'faults that kill a leaf in its address and data buffers'),
  control: density(0.25, 'faults that kill a leaf in its timing and control'),
  bus: density(0.25, 'faults in the bus'),
  switch: density(1.5, 'faults in the switches'),
  inputBuffer: density(0.5, "faults in the chip's input buffers"),
});

const calibration = z.strictObject({
  lineShare: number(CALIBRATION.lineShare, 'share', "The part of the cells' area that is word line, and bit line."),
  peripheralShare: number(CALIBRATION.peripheralShare, 'share', 'The critical part of decoders and sense amplifiers.'),
  switchArea: area(CALIBRATION.switchArea, 'One switch of the tree.'),
});

export const treeRamSchema = z
  .strictObject({
    addressBits: whole(2, 40)
      .multipleOf(2)
      .default(22)
      .meta({ description: 'The capacity is 2 to this even power.', unit: 'bits' }),
    bins: z
      .array(z.number().gt(0).max(1))
      .max(4096)
      .default([0.75, 0.5])
      .meta({ description: 'The shares of the full capacity at which a chip with dead leaves can be sold.' }),
    geometry: geometry.prefault({}).meta({ description: 'Sizes of the circuits.' }),
    densities: densities.prefault({}).meta({ description: 'Fault densities by circuit.' }),
    calibration: calibration
      .prefault({})
      .meta({ description: 'Values that the paper omits. The defaults are fitted.' }),
  })
  .prefault({})
  .meta({ description: 'For tree-ram schemes: the memory and its process.' });

export type TreeRam = z.output<typeof treeRamSchema>;
