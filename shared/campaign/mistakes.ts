/** Once one setting is refused, finds the mistakes in all the others, so that one edit can mend them all. */
import { InputError } from '../errors.js';
import type { Model } from '../model.js';
import { jsonSchemaOf, together } from './check.js';
import { findName } from './names.js';
import { fillParams, fillScheme, type WrittenSettings } from './settings.js';
import { optionsOf } from './tidy.js';

export function withOtherMistakes(error: unknown, { params, schemes }: WrittenSettings, model: Model): unknown {
  if (!(error instanceof InputError)) return error;
  const fills = [
    () => fillParams(params, model),
    ...schemes.map((scheme, index) => () => fillScheme(scheme, index, model)),
  ];
  const mistakes = fills.flatMap((fill) => {
    try {
      fill();
      return [];
    } catch (mistake) {
      return mistake instanceof InputError ? [mistake, ...mistake.others] : [];
    }
  });
  // A question may fill in what is missing here, and then its own error is the only sound one.
  if (!mistakes.some(({ message }) => message === error.message)) return error;
  return together(mistakes.map((mistake) => withPlace(mistake, model)));
}

/** A key of the schemes that was put under params, or the other way round, is told where it belongs. */
function withPlace({ message, path = [] }: InputError, model: Model): InputError {
  const isParam = path[0] === 'params';
  const root = jsonSchemaOf(isParam ? model.scheme : model.params);
  const keys = optionsOf(root, root).flatMap((option) => Object.keys(option.properties ?? {}));
  const key = findName(String(path.at(-1)), keys);
  const isMisplaced = key !== undefined && path.length === (isParam ? 2 : 3) && message.startsWith('unknown key');
  const place = isParam ? 'in a scheme, under schemes' : 'under params';
  return new InputError(isMisplaced ? `unknown key "${key}" here; it belongs ${place}` : message, path);
}
