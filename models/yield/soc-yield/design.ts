/** One scheme of a campaign, checked against the parameters and metrics. */
import { readInputText } from '../../../shared/campaign/text.js';
import { warning } from '../../../shared/declare.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import type { Note, Point } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import { countLawOf } from '../../parts/defects/schema.js';
import type { HazardLaw } from '../../parts/hazard.js';
import { ageingLawOf } from './ageing.js';
import { esen } from './families/esen.js';
import type { Searched } from './families/family.js';
import { fatTree } from './families/fat-tree.js';
import { mesh } from './families/mesh.js';
import { ms } from './families/ms.js';
import { wantsMeanLife, wantsReliability } from './metrics.js';
import type { Params, Scheme } from './schema.js';
import type { Component, Structure } from './structure.js';
import type { Refuse } from './tree/expression.js';
import { isMonotone, type Generated } from './tree/fault-tree.js';
import { importTree } from './tree/formats.js';
import { parseTree, type ParsedTree } from './tree/parse.js';
import { TreeChip } from './tree/tree-chip.js';

const MOST_TREE_BYTES = 4 << 20;
/** A cumulative hazard that only a law which never levels off can reach. */
const BEYOND_ANY_TABLE = 1000;

export interface SocDesign {
  readonly name: string;
  /** The chance that a defect kills some component. */
  readonly lethalShare: number;
  readonly monotone: boolean;
  readonly assumptions: readonly Note[];
  structure(): Structure;
  coverageOf(component: Component): number;
  /** Undefined for a component that never ages. */
  lawOf(component: Component): HazardLaw | undefined;
}

export async function designOf(point: Point<Params, Scheme>, index: number): Promise<SocDesign> {
  const { params, metrics } = point;
  const scheme = point.schemes[index];
  const path = ['schemes', index];
  const usualLaw = params.ageing && ageingLawOf(params.ageing);
  const laws = new Map(Object.entries(params.ageingLaws).map(([name, ageing]) => [name, ageingLawOf(ageing)]));
  const design: SocDesign = {
    name: scheme.name,
    coverageOf: ({ coverage }) => coverage ?? scheme.coverage,
    lawOf: ({ ageing, wear, law }) =>
      wear === 0 ? undefined : (law ?? (ageing === undefined ? usualLaw : laws.get(ageing))),
    ...(scheme.kind === 'tree' ? fromTree(await readTree(point, scheme, path)) : fromFamily(scheme, path)),
  };
  if (!wantsReliability(metrics) && !wantsMeanLife(metrics)) return design;
  if (!design.monotone)
    throw new InputError('reliability and life need a tree without not and xor; ask only for yield', path);
  if (
    !usualLaw &&
    design.structure().components.some(({ ageing, wear, law }) => wear > 0 && !law && ageing === undefined)
  ) {
    const example = 'ageing: { kind: exponential, mttfHours: 1000000 }';
    throw new InputError(`reliability and life need an ageing law, such as ${example}`, ['params', 'ageing']);
  }
  if (wantsMeanLife(metrics) && mayLastForEver(design))
    throw new InputError('this chip can work for ever, so it has no mean life; let more components age', path);
  return design;
}

type Described = Pick<SocDesign, 'lethalShare' | 'monotone' | 'assumptions' | 'structure'>;

type DescribedTree = ParsedTree & Pick<Described, 'assumptions'>;

async function readTree(
  point: Point<Params, Scheme>,
  { tree, treeFile, lethalShare, top }: Extract<Scheme, { kind: 'tree' }>,
  path: CampaignPath,
): Promise<DescribedTree> {
  if ((tree === undefined) === (treeFile === undefined)) throw new InputError('give one of tree and treeFile', path);
  const refuse: Refuse = (line, message) =>
    treeFile
      ? new InputError(`${treeFile.file}:${line}: ${message}`)
      : new InputError(`line ${line} of the tree: ${message}`, [...path, 'tree']);
  const text = treeFile ? await readInputText(point, treeFile, MOST_TREE_BYTES) : (tree ?? '');
  const imported = await importTree(text, refuse);
  const { defects, ageingLaws } = point.params;
  const parsed = parseTree(
    imported?.statements ?? text,
    { lethalShare, ageingLaws: Object.keys(ageingLaws), top },
    refuse,
  );
  const hasDefects = countLawOf(defects).mean > 0;
  const notes = [
    ...(imported?.notes ?? []),
    imported &&
      hasDefects &&
      warning(
        'manufacturing defects hit every event alike, on top of its own probability or rate; for the tree alone, set defects: { mean: 0 }.',
      ),
  ];
  const used = { components: parsed.components.length, gates: parsed.tree.gates.length };
  if (treeFile)
    point.reportReading(treeFile, {
      format: imported?.format ?? 'a fault tree',
      used,
      skipped: imported?.skipped,
      notes,
    });
  const weighting = parsed.weighted && hasDefects ? [weightAssumption({ lethalShare })] : [];
  return { ...parsed, assumptions: [...weighting, ...(treeFile ? [] : notes)] };
}

function fromTree({ components, tree, assumptions }: DescribedTree): Described {
  const structure = { components, tree, createChip: () => new TreeChip(tree) };
  return {
    lethalShare: Math.min(1, sum(components.map(({ probability }) => probability))),
    monotone: isMonotone(tree.gates),
    assumptions,
    structure: () => structure,
  };
}

type FamilyScheme = Exclude<Scheme, { kind: 'tree' }>;

function fromFamily(scheme: FamilyScheme, path: CampaignPath): Described {
  const generate = generatorOf(scheme, path);
  const { lethalShare } = scheme;
  const wiring = 'The fat tree is wired as a k-ary n-tree, with routes that go up and then down: our choice.';
  return {
    lethalShare,
    monotone: true,
    assumptions: [
      weightAssumption(scheme),
      "In the generated systems links and buses never fail, and the default weights are Carrasco and Suñé's benchmark values, not measured areas.",
      ...(scheme.kind === 'fat-tree' ? [wiring] : []),
    ],
    structure: once(() => {
      const system = generate();
      const scale = lethalShare / sum(system.parts.map(({ weight }) => weight));
      const components = system.parts.map(({ name, weight }) => ({ name, probability: weight * scale, wear: weight }));
      return 'tree' in system
        ? { components, tree: system.tree, createChip: () => new TreeChip(system.tree) }
        : { components, createChip: system.createChip };
    }),
  };
}

function generatorOf(scheme: FamilyScheme, path: CampaignPath): () => Generated | Searched {
  switch (scheme.kind) {
    case 'ms':
      return ms(scheme, path);
    case 'esen':
      return esen(scheme, path);
    case 'mesh':
      return mesh(scheme, path);
    case 'fat-tree':
      return fatTree(scheme, path);
  }
}

function weightAssumption({ lethalShare }: Pick<Scheme, 'lethalShare'>): string {
  return `A defect is taken to kill some component with probability ${lethalShare}, split among the components by weight.`;
}

function mayLastForEver(design: SocDesign): boolean {
  const { components, createChip } = design.structure();
  const chip = createChip();
  components.forEach((component, position) => {
    if (component.failed === 1 || Number.isFinite(design.lawOf(component)?.ageAt(BEYOND_ANY_TABLE)))
      chip.fail(position);
  });
  return !chip.isDown();
}
