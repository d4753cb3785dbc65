#!/usr/bin/env bash
# Installs Faultline as a user would, from the packed tarball and from this repository's last commit, and uses it.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

tarball=$(cd "$root" && npm pack --silent --pack-destination "$work" | tail -n 1)

for source in "$work/$tarball" "git+file://$root"; do
  echo "Installing from $source"
  cd "$(mktemp -d "$work/user-XXXX")"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --silent --prefer-offline --no-audit "$source"

  npx --no faultline init dram-field >c.yaml
  npx --no faultline run c.yaml --out run --quiet | grep chipkill >/dev/null
  test -s run/report.html
  npx --no -- faultline run node_modules/faultline/examples/plugins/tsv-yield.yaml --quiet \
    --plugin node_modules/faultline/examples/plugins/tsv-yield.js | grep better >/dev/null

  npx --no faultline new model mine >/dev/null
  npx --no -- faultline run mine/campaign.yaml --plugin mine/plugin.ts --quiet | grep better >/dev/null

  cp -r node_modules/faultline/examples/plugins/*.js node_modules/faultline/templates "$root/test/types/campaigns.ts" .
  cat >use.ts <<'TYPESCRIPT'
import { connectCluster, loadCampaign, runCampaign, type Result } from 'faultline';

const result: Result = await runCampaign({ ...(await loadCampaign('c.yaml')), stop: { trials: 1000 } });
const value: number | null = result.points[0].schemes.chipkill.ueProbability.value;
// @ts-expect-error The types are real: a campaign needs a model.
const untyped = () => runCampaign({});
if (!value || [untyped, connectCluster].some((found) => typeof found !== 'function')) throw new Error('the library does not work');
TYPESCRIPT
  "$root/node_modules/.bin/tsc" --strict --checkJs --module nodenext --target es2022 --outDir out \
    --typeRoots "$root/node_modules/@types" --types node use.ts campaigns.ts templates/*/plugin.ts ./*.js
  node out/use.js
done
echo "The package installs and works."
