import { at } from '../judge.js';

const SOURCE = 'an independent implementation of Shimada and Sakurai 2003, on an illustrative mix of failures';
const KINDS = ['rm', 'conv1', 'conv2', 'conv3', 'conv4'];

const casesOf = (title, design, scale, yields) => {
  const [spareRows, spareRowWidth, spareColumns, spareColumnWidth, rowStrips, columnStrips] = design;
  const campaign = {
    model: 'repairable-matrix',
    params: { spareRows, spareRowWidth, spareColumns, spareColumnWidth, rowStrips, columnStrips, scale },
    schemes: KINDS.map((kind) => ({ name: kind, kind })),
  };
  const checks = KINDS.map((kind, index) => {
    return { what: kind, read: at(kind, 'yield'), expected: yields[index], absolute: 1e-6 };
  });
  return [
    { title: `${title}, exact`, source: SOURCE, campaign: { ...campaign, estimator: 'exact' }, checks },
    {
      title: `${title}, sampled`,
      source: SOURCE,
      long: true,
      campaign: { ...campaign, stop: { trials: 200_000 } },
      checks,
    },
  ];
};

export default [
  ...casesOf('The design of Fig. 2', [2, 2, 4, 8, 2, 2], 2, [0.807445, 0.810691, 0.670284, 0.951561, 0.263088]),
  ...casesOf('Memory A', [2, 1, 1, 8, 4, 2], 0.4, [0.79378, 0.919679, 0.610102, 0.87997, 0.481067]),
  ...casesOf('Memory B', [8, 4, 2, 8, 1, 2], 4, [0.886245, 0.874337, 0.838766, 0.969488, 0.726541]),
];
