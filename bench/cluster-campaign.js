/** What the cluster's benchmarks run. */
export const dramCampaign = (trials) => ({
  model: 'dram-field',
  params: { years: 7, dimms: 2 },
  schemes: [
    { name: 'secded', code: 'secded-72', scrub: '24h' },
    { name: 'chipkill', code: 'chipkill-18', scrub: '24h' },
  ],
  metrics: ['ueProbability', 'due', 'sdc'],
  stop: { trials },
});
