import { isCollection, isMap, isNode, isScalar, LineCounter, parseDocument, visit } from 'yaml';
import { InputError, InputErrorList, messageOf, type CampaignPath } from '../errors.js';
import { LIMITS } from './limits.js';
import { formatPath } from './paths.js';
import { UNDECODED, UNDECODED_ADVICE } from './text.js';

/** A parsed YAML or JSON text that can say on which line a value stands. */
export interface Source {
  readonly data: unknown;
  /** The line of the value, or of the nearest thing around it that is in the text. */
  lineOf(path: CampaignPath): number;
}

export function parseSource(text: string, name: string): Source {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, merge: true, prettyErrors: false, logLevel: 'silent' });
  const [mistake] = document.errors;
  if (mistake) {
    const reason = /stack|exhaust/i.test(`${mistake.code} ${mistake.message}`)
      ? `nested deeper than ${LIMITS.nesting} levels`
      : mistake.message;
    const { line } = lineCounter.linePos(mistake.pos[0]);
    throw new InputError(
      `${name}:${line}: not valid YAML or JSON: ${reason}, at: ${text.split('\n')[line - 1].slice(0, 60)}`,
    );
  }
  if (text.includes(UNDECODED)) {
    visit(document, {
      Scalar(_key, { source, range }) {
        if (source?.includes(UNDECODED))
          throw new InputError(`${name}:${lineCounter.linePos(range?.[0] ?? 0).line}: ${UNDECODED_ADVICE}`);
      },
    });
  }
  // A double would round a 64-bit polynomial or mask, so such a number stays text.
  visit(document, {
    Scalar(_key, node) {
      if (node.format === 'HEX' && !Number.isSafeInteger(node.value)) node.value = node.source;
    },
  });
  const lineOf = (path: CampaignPath): number => {
    let node: unknown = document.contents;
    let offset = document.contents?.range[0] ?? 0;
    for (const step of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && sameKey(key.value, step)) : undefined;
      node = pair ? pair.value : isCollection(node) && !isMap(node) ? node.items[Number(step)] : undefined;
      const marker = pair?.key ?? node;
      if (isNode(marker) && marker.range) offset = marker.range[0];
    }
    return Math.max(1, lineCounter.linePos(offset).line);
  };
  try {
    return { data: document.toJS({ maxAliasCount: LIMITS.aliases }), lineOf };
  } catch (error) {
    const reason = /alias count/i.test(messageOf(error))
      ? `more than ${LIMITS.aliases} YAML aliases`
      : messageOf(error);
    throw new InputError(`${name}: ${reason}`);
  }
}

/** Turns an error's path into the front of its message. `place` names the file and line, where there is one. */
export function located(error: unknown, place?: (path: CampaignPath) => string): unknown {
  if (!(error instanceof InputError) || !error.path) return error;
  const lines = [error, ...error.others].map(({ path = [], message }) =>
    [place?.(path), formatPath(path), message].filter(Boolean).join(': '),
  );
  return new InputErrorList(lines);
}

function sameKey(key: unknown, step: string | number): boolean {
  return String(key).toLowerCase() === String(step).toLowerCase();
}
