/** Fault classes as data: how often each arrives, and which addresses, pins and beats it spoils. */
import { z } from 'zod';
import { probability, whole } from '../../../shared/campaign/fields.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { ADDRESS_SET_FORMS, parseAddressSet, type AddressSet } from './address-set.js';
import { gigabitsOf, type Geometry } from './geometry.js';

/** The breakdown by cause has a category for each pair of classes. */
export const MOST_CLASS_ENTRIES = 48;

const addressSet = (description: string): z.ZodOptional<z.ZodType<number | string>> =>
  z
    .union([whole(1), z.string()])
    .refine((given) => parseAddressSet(given) !== undefined, `expected ${ADDRESS_SET_FORMS}`)
    .optional()
    .meta({ description });

const someOrAll = (description: string): z.ZodOptional<z.ZodType<number | 'all'>> =>
  z
    .union([whole(1), z.enum(['all'])])
    .optional()
    .meta({ description });

const extentSchema = z.strictObject({
  ranks: z.enum(['one', 'all']).optional().meta({ description: 'all: that device in every rank; default: one.' }),
  banks: z
    .enum(['one', 'two', 'pair', 'all'])
    .optional()
    .meta({ description: 'two: any two; pair: two that are 8 apart; default: one.' }),
  rows: addressSet('An aligned block of rows, all, or free address bits such as "1024 + any 10-14"; default: 1.'),
  columns: addressSet('The same for the accesses of a row; default: 1.'),
  pins: someOrAll('An aligned group of pins; default: 1.'),
  beats: someOrAll('An aligned group of the beats of each access; default: 1.'),
  wrongAddress: z.boolean().optional().meta({ description: 'The device reads a valid word from another address.' }),
});

const fit = (persistence: string): z.ZodDefault<z.ZodNumber> =>
  z
    .number()
    .min(0)
    .default(0)
    .meta({ description: `The rate of ${persistence} faults.`, unit: 'FIT per device' });

export const faultClassSchema = z.strictObject({
  name: z.string().min(1).max(40).meta({ description: 'Entries with one name count as one class.' }),
  transient: fit('transient'),
  permanent: fit('permanent'),
  scales: z
    .enum(['none', 'capacity', 'banks'])
    .optional()
    .meta({ description: 'Multiplies the rates by gigabits / 16, or by banks / 16; default: none.' }),
  ...extentSchema.shape,
  variants: z
    .array(z.strictObject({ share: probability().meta({ description: 'Of the class.' }), ...extentSchema.shape }))
    .max(8)
    .refine((list) => sum(list.map(({ share }) => share)) <= 1 + 1e-9, 'the shares must add up to at most 1')
    .optional()
    .meta({ description: 'Shares of the class that differ from it in the keys given.' }),
});

export type FaultClass = z.output<typeof faultClassSchema>;
export type FaultExtent = z.output<typeof extentSchema>;

/** One variant of a class, fitted to a device. A kind is a mode with its persistence: see rates.ts. */
export interface FaultMode {
  /** Of its class. */
  readonly name: string;
  /** FIT per device. */
  readonly transient: number;
  readonly permanent: number;
  readonly ranks: 'one' | 'all';
  readonly banks: 'one' | 'two' | 'pair' | 'all';
  readonly rows: AddressSet;
  /** The accesses of a row. */
  readonly accesses: AddressSet;
  /** The aligned block that it covers in each of those accesses. */
  readonly pins: number;
  readonly beats: number;
  readonly wrongAddress: boolean;
}

export function modesOf(classes: readonly FaultClass[], geometry: Geometry): FaultMode[] {
  const factors = { none: 1, capacity: gigabitsOf(geometry) / 16, banks: geometry.banks / 16 };
  return classes.flatMap(({ name, transient, permanent, scales = 'none', variants = [], ...usual }) => {
    const rest = 1 - sum(variants.map(({ share }) => share));
    return [...(rest > 1e-9 ? [{ share: rest }] : []), ...variants].map(({ share, ...own }) => ({
      name,
      transient: transient * share * factors[scales],
      permanent: permanent * share * factors[scales],
      ...fitExtent({ ...usual, ...own }, geometry),
    }));
  });
}

/** A sentence for each extent that the device is too small for. It is cut to fit, so one table can serve several devices. */
export function oversizedExtents(classes: readonly FaultClass[], { rows, columns, width, burst }: Geometry): string[] {
  const sizes = [
    ['rows', rows, 'rows in a bank'],
    ['columns', Math.ceil(columns / burst), 'accesses in a row'],
    ['pins', width, 'pins'],
    ['beats', burst, 'beats'],
  ] as const;
  const sentences = classes.flatMap(({ name, variants = [], ...usual }) =>
    [usual, ...variants].flatMap((extent) =>
      sizes.flatMap(([key, size, noun]) => {
        const { block, free, maybeFree } = parseAddressSet(extent[key] ?? 1) as AddressSet;
        const isOversized = (block > size && block < Infinity) || (free | maybeFree) >= size;
        return isOversized
          ? `Class ${name} has ${key}: ${extent[key]}, and is cut to the device's ${size} ${noun}.`
          : [];
      }),
    ),
  );
  return [...new Set(sentences)];
}

function fitExtent(
  { ranks = 'one', banks = 'one', rows = 1, columns = 1, pins = 1, beats = 1, wrongAddress = false }: FaultExtent,
  { width, burst }: Geometry,
): Omit<FaultMode, 'name' | 'transient' | 'permanent'> {
  return {
    ranks,
    banks,
    rows: parseAddressSet(rows) as AddressSet,
    accesses: parseAddressSet(columns) as AddressSet,
    pins: pins === 'all' ? width : Math.min(width, pins),
    beats: beats === 'all' ? burst : Math.min(burst, beats),
    wrongAddress,
  };
}
