/** Opens every `code` of a model to plugins' decoders. Nothing is global, so catalogs in one process share none. */
import { withAddedKinds } from '../../models/parts/added-schemes.js';
import { addedCode, type AddedCode } from '../../models/parts/codes/added/added-code.js';
import { countingWarning, promiseNote } from '../../models/parts/codes/added/notes.js';
import type { DecoderPlugin } from '../../models/parts/codes/added/plugin.js';
import { constructionSchema, PRESET_NAMES, type BoundCode } from '../../models/parts/codes/code.js';
import { InputError, type CampaignPath } from '../../shared/errors.js';
import { isRecord } from '../../shared/json.js';
import type { Model, Note } from '../../shared/model.js';
import { withNotes } from '../../shared/notes.js';
import { schemaReplacer } from './replace-schema.js';

const KEYS_OF_CODES = ['code', 'onDieEcc'];
/** These decode every word, or say themselves where they do not. Any other is taken to count errors. */
const DECODING_MODELS = ['ecc-injection', 'dram-field', 'free-ecc', 'memguard'];
/** A code is checked and measured once for all the points of a sweep that share it. */
const KEPT_CODES = 64;

export function decoderAdder(decoders: readonly DecoderPlugin[]): (model: Model) => Model {
  const taken = decoders.find(({ kind }) => (PRESET_NAMES as readonly string[]).includes(kind));
  if (taken)
    throw new InputError(`a plugin defines the code "${taken.kind}", which exists already; choose another kind`);
  const opened = schemaReplacer(constructionSchema, withAddedKinds(constructionSchema, decoders, 'code'));
  const kept = new Map<string, AddedCode>();

  const codeOf = (plugin: DecoderPlugin, settings: Record<string, unknown>, path: CampaignPath): AddedCode => {
    const key = JSON.stringify(settings);
    if (kept.size > KEPT_CODES) kept.clear();
    try {
      const code = kept.get(key) ?? addedCode(plugin, settings);
      kept.set(key, code);
      return code;
    } catch (error) {
      throw error instanceof InputError && !error.path ? new InputError(error.message, path) : error;
    }
  };

  const bind = (value: unknown, path: CampaignPath, used: Set<AddedCode>): unknown => {
    if (Array.isArray(value)) return value.map((item, index) => bind(item, [...path, index], used));
    if (!isRecord(value)) return value;
    const plugin = KEYS_OF_CODES.includes(String(path.at(-1))) && decoders.find(({ kind }) => kind === value.kind);
    if (!plugin)
      return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, bind(part, [...path, key], used)]));
    const code = codeOf(plugin, value, path);
    used.add(code);
    return { kind: 'added', written: JSON.stringify(value), code: () => code } satisfies BoundCode;
  };

  return (model) => {
    const [params, scheme] = [opened(model.params), opened(model.scheme)];
    if (params === model.params && scheme === model.scheme) return model;
    return {
      ...model,
      params,
      scheme,
      schemeFor: (filled) => opened(model.schemeFor?.(filled) ?? model.scheme),
      async prepare(point) {
        const used = new Set<AddedCode>();
        const settings = bind({ params: point.params, schemes: point.schemes }, [], used) as object;
        const experiment = await model.prepare({ ...point, ...settings });
        const notes = [...used].flatMap((code) => notesOn(code, model.id));
        return withNotes(experiment, notes);
      },
    };
  };
}

function notesOn(code: AddedCode, model: string): Note[] {
  const counts = !DECODING_MODELS.includes(model);
  return [promiseNote(code), counts && countingWarning(code, `Where ${model} counts errors instead of decoding them`)];
}
