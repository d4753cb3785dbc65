// Whether 95% means 95%, over 1,000 seeds of campaigns whose true values are known.
import {
  equalCases,
  intervalCases,
  measureCoverage,
  measureFalseAlarms,
  measureFalseVerdicts,
  soundCases,
} from '../test/support/honesty.js';
import { report } from './harness.js';
import { reportCauses, reportRareEvents } from './honesty-rare-events.js';

const SEEDS = 1000;
/** 5%, plus two standard errors of a share measured on this many seeds. */
const MOST_FALSE_PERCENT = 5 + 200 * Math.sqrt((0.05 * 0.95) / SEEDS);

for (const scenario of intervalCases) {
  const { coverage, padding } = await measureCoverage(scenario, SEEDS);
  report(`${scenario.name}: covered`, 100 * coverage, '%', { atLeast: 93 });
  report(
    `${scenario.name}: width`,
    padding,
    'times the real spread',
    scenario.conservative || scenario.few ? {} : { atMost: 1.1 },
  );
}
for (const scenario of equalCases) {
  report(`equal schemes called different, ${scenario.name}`, 100 * (await measureFalseVerdicts(scenario, SEEDS)), '%', {
    atMost: MOST_FALSE_PERCENT,
  });
}
for (const scenario of soundCases) {
  report(`sound runs that warn, ${scenario.name}`, 100 * (await measureFalseAlarms(scenario, SEEDS)), '%', {
    atMost: 0.5,
  });
}
await reportRareEvents(SEEDS);
await reportCauses(SEEDS);
