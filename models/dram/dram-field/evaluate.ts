import { exact } from '../../../shared/declare.js';
import type { ClosedForm, Evaluation } from '../../../shared/model.js';
import { transformClosedForm } from '../../../shared/stats/transform.js';
import { ClosedForms } from './closed-forms.js';
import type { Hardware } from '../../parts/dram/hardware.js';
import { estimandsOf } from './metrics.js';
import type { FieldProtection } from './protection.js';
import { relaxFaultStorageBytes } from '../../parts/dram/repair/cache-repair.js';
import type { Params } from './schema.js';

export function evaluate(
  hardware: Hardware<Params>,
  protections: readonly FieldProtection[],
  metrics: readonly string[],
): Evaluation {
  const estimands = estimandsOf(hardware);
  const storage: ClosedForm = exact(relaxFaultStorageBytes(hardware.params));
  return {
    schemes: protections.map((protection) => {
      const forms = new ClosedForms(hardware, protection).byObservable();
      const formOf = (metric: string): ClosedForm | undefined => {
        const estimand = estimands[metric];
        if (!estimand) return storage;
        const form = estimand.kind === 'ratio' ? undefined : forms[estimand.of];
        // A bound of 1 or more says nothing about a probability.
        if (!form || (estimand.kind === 'share' && form.kind === 'upper-bound' && Number(form.value) >= 1))
          return undefined;
        return estimand.transform ? transformClosedForm(form, estimand.transform) : form;
      };
      return { metrics: Object.fromEntries(metrics.map((metric) => [metric, formOf(metric)])) };
    }),
  };
}
