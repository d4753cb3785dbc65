/** Once a campaign is refused, finds the mistakes in all its other parts, so that one edit can mend them all. */
import { InputError } from '../errors.js';
import { isRecord } from '../json.js';
import type { Catalog, Model } from '../model.js';
import { jsonSchemaOf, MOST_MISTAKES, together } from './check.js';
import { checkEnvelope, type Envelope } from './envelope.js';
import { findName, requireName } from './names.js';
import { asksQuestion } from './questions/schema.js';
import { fillParams, fillScheme, type WrittenSettings } from './settings.js';
import { atPoint, blameSweep, sweepAxes } from './sweep.js';
import { optionsOf } from './tidy.js';
import { isToBlame } from './varied-key.js';

export async function withOtherMistakes(error: unknown, given: unknown, catalog: Catalog): Promise<unknown> {
  if (!(error instanceof InputError) || !error.path) return error;
  const mistakes = new Mistakes();
  const envelope = soundPartOf(given, mistakes);
  const isWhole = mistakes.found.length === 0;
  const id = envelope && mistakes.attempt(() => requireName('model', envelope.model, catalog.ids, ['model']));
  if (!envelope || !id) return together(new Mistakes([error, ...error.others, ...mistakes.found]).found);
  const model = await catalog.load(id);
  envelope.metrics?.forEach((metric, index) =>
    mistakes.attempt(() => requireName('metric', metric, Object.keys(model.metrics), ['metrics', index])),
  );
  const inSettings = settingsMistakes(envelope, model, isWhole);
  // What is missing may be given by a question, or under a key that was refused.
  const isComplete = isWhole && !asksQuestion(envelope);
  const sure = inSettings.filter(({ message }) => isComplete || !message.startsWith('is missing'));
  const all = new Mistakes([error, ...error.others, ...mistakes.found, ...sure]);
  return together(all.found.map((mistake) => withPlace(mistake, model)));
}

/** Holds each mistake once. */
class Mistakes {
  readonly found: InputError[] = [];
  private readonly seen = new Set<string>();

  constructor(known: readonly InputError[] = []) {
    for (const mistake of known) this.add(mistake);
  }

  add({ message, path = [] }: InputError): void {
    // An unknown key that is swept is one mistake, whatever the number of its values.
    const place = path[0] === 'sweep' && message.startsWith('unknown key') ? path.slice(0, 2) : path;
    if (this.seen.size < this.seen.add(JSON.stringify([place, message])).size)
      this.found.push(new InputError(message, path));
  }

  attempt<Value>(compute: () => Value): Value | undefined {
    try {
      return compute();
    } catch (error) {
      if (error instanceof InputError) for (const mistake of [error, ...error.others]) this.add(mistake);
      return undefined;
    }
  }
}

/** The campaign without the top-level keys that hold mistakes. */
function soundPartOf(given: unknown, mistakes: Mistakes): Envelope | undefined {
  const envelope = mistakes.attempt(() => checkEnvelope(given));
  if (envelope || !isRecord(given)) return envelope;
  const refused = mistakes.found.flatMap(({ path = [] }) => path.slice(0, 1).map(String));
  const sound = Object.entries(given).filter(([key]) => findName(key, refused) === undefined);
  const isSmaller = sound.length < Object.keys(given).length;
  if (!isSmaller || !sound.some(([key]) => findName(key, ['model']))) return undefined;
  // What the rest lacks without those keys is no mistake of the user's.
  return soundPartOf(Object.fromEntries(sound), new Mistakes());
}

/** Judges the first point, and each swept value with the other keys at their first. */
function settingsMistakes(envelope: Envelope, model: Model, isWhole: boolean): InputError[] {
  const mistakes = new Mistakes();
  const written: WrittenSettings = { params: envelope.params ?? {}, schemes: envelope.schemes };
  // A question, or a key that was refused, may hold the scheme that is named.
  const knowsSchemes = isWhole && !asksQuestion(envelope);
  const axes = Object.entries(envelope.sweep ?? {})
    .filter(([key]) => knowsSchemes || !/^schemes\./i.test(key))
    .flatMap(([key, values]) => mistakes.attempt(() => sweepAxes(written, { [key]: values }, model)) ?? []);
  const lacksAxis = mistakes.found.length > 0;
  const first = axes.map(() => 0);
  const points = axes.flatMap(({ values }, axis) => values.slice(1).map((_, at) => first.with(axis, at + 1)));
  for (const positions of [first, ...points]) {
    if (mistakes.found.length >= MOST_MISTAKES) break;
    const here = new Mistakes();
    const point = here.attempt(() => atPoint(written, axes, positions));
    const params = point && here.attempt(() => fillParams(point.params, model));
    point?.schemes.forEach((scheme, index) => here.attempt(() => fillScheme(scheme, index, model, params)));
    for (const mistake of here.found) {
      if (lacksAxis && mistake.message.startsWith('is missing')) continue;
      if (positions === first || axes.some((axis) => isToBlame(axis, mistake)))
        mistakes.add(blameSweep(mistake, axes, positions) as InputError);
    }
  }
  return mistakes.found;
}

/** A key of the schemes that was put under params, or the other way round, is told where it belongs. */
function withPlace(mistake: InputError, model: Model): InputError {
  const { message, path = [] } = mistake;
  const isParam = path[0] === 'params';
  const isSetting = isParam ? path.length === 2 : path[0] === 'schemes' && path.length === 3;
  if (!isSetting || !message.startsWith('unknown key')) return mistake;
  const root = jsonSchemaOf(isParam ? model.scheme : model.params);
  const keys = optionsOf(root, root).flatMap((option) => Object.keys(option.properties ?? {}));
  const key = findName(String(path.at(-1)), keys);
  const place = isParam ? 'in a scheme, under schemes' : 'under params';
  return key === undefined ? mistake : new InputError(`unknown key "${key}" here; it belongs ${place}`, path);
}
