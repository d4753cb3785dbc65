#!/usr/bin/env bash
# Runs the manual's pandas example on the tutorial's sweep. PYTHON names an interpreter that has pandas.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

sed -n '/^# sweep.yaml/,/^```/p' "$root/docs/tutorial.md" | grep -v '^```' >sweep.yaml
node "$root/dist/cli/main.js" run sweep.yaml --out rates --quiet >/dev/null
sed -n '/^```python/,/^```$/p' "$root/docs/results.md" | grep -v '^```' >load.py
cat >>load.py <<'PYTHON'

# The table and the document must hold the same numbers.
assert list(ue.index) == list(points["sweep.scale"]) and len(ue.columns) == 2
for scheme in ue.columns:
    ratios = ue[scheme].values / points[f"schemes.{scheme}.ueProbability.value"].values
    assert abs(ratios - 1).max() < 1e-12, scheme
PYTHON
"${PYTHON:-python3}" load.py
echo "The pandas example works."
