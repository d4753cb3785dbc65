import { faultSimFile, importedCampaign } from '../faultsim-file.js';

const MEASURED = 'FaultSim (AMD and Georgia Tech, 2015), run on the same file';
const INDEPENDENT = 'An independent simulator of the same model, without the quirks';

/** A figure is a value and its own standard error, three of which are allowed. */
async function importCase(title, source, changes, ue, sdc) {
  const read = (metric) => (result) => Object.values(result.points[0].schemes)[0][metric];
  const check = (what, [expected, stderr]) => ({ what, read: read(what), expected, absolute: 3 * stderr, errors: 3 });
  return {
    title,
    source,
    campaign: await importedCampaign(faultSimFile(changes), source === MEASURED),
    checks: [check('ueProbability', ue), check('sdcProbability', sdc)],
  };
}

const NEVER = [0, 0];
const tenfold = { fit_factor: 10 };
const double = { repairmode: 2, chips_per_rank: 36, ...tenfold };

export default await Promise.all(
  [
    ['No ECC', MEASURED, { repairmode: 0 }, [0.07042, 0.00011], [0.07042, 0.00011]],
    ['SEC-DED', MEASURED, { repairmode: 3 }, [0.03612, 0.00011], NEVER],
    ['ChipKill', MEASURED, {}, [4.72e-4, 0.05e-4], [1.21e-5, 0.08e-5]],
    ['No ECC, ten times the rates', MEASURED, { repairmode: 0, ...tenfold }, [0.5182, 0.0005], [0.5182, 0.0005]],
    ['SEC-DED, ten times the rates', MEASURED, { repairmode: 3, ...tenfold }, [0.308, 0.0005], NEVER],
    ['ChipKill, ten times the rates', MEASURED, tenfold, [0.03648, 0.00011], [8.08e-3, 0.05e-3]],
    ['Double ChipKill, ten times the rates', MEASURED, double, [0.03981, 0.00062], [0.00349, 0.00019]],
    ['3EC4ED, ten times the rates', MEASURED, { repairmode: 4, ...tenfold }, [0.3071, 0.0015], NEVER],
    ['6EC7ED, ten times the rates', MEASURED, { repairmode: 5, ...tenfold }, [0.2378, 0.0013], NEVER],
    ['ChipKill without quirks', INDEPENDENT, {}, [3.59e-4, 0.02e-4], [1e-6, 0.1e-6]],
    ['ChipKill without quirks, ten times the rates', INDEPENDENT, tenfold, [0.02893, 0.00005], [7.97e-4, 0.09e-4]],
  ].map((row) => importCase(...row)),
);
