/** Every metric and key of a catalog's models, each as "MODEL SORT NAME" with its unit, and a key with its defaults. */
export async function namesOf(catalog, describeKeys) {
  const names = {};
  for (const id of catalog.ids) {
    const model = await catalog.load(id);
    for (const [name, { unit }] of Object.entries(model.metrics)) names[`${id} metric ${name}`] = [unit];
    for (const sort of ['params', 'scheme']) {
      for (const { key, unit, default: value } of describeKeys(model[sort])) {
        const entry = (names[`${id} ${sort} ${key}`] ??= [unit]);
        if (value !== '' && value !== 'required' && !entry.includes(value, 1)) entry.push(value);
      }
    }
  }
  return names;
}
