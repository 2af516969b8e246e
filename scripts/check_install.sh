#!/usr/bin/env bash
# Installs mact outside the checkout in each way that a user might, and converts an image.
# Run it from the project's environment: bash scripts/check_install.sh [IMAGE]
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
image=$(realpath "${1:-$root/sample_images/hues.png}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

git clone -q "$root" source
python -m build --outdir dist source >build.log 2>&1 || { cat build.log; exit 1; }
python -m venv env

converts_on() { # the code paths that may run, then what pip installs
    local paths=$1 isa
    env/bin/pip uninstall -q -y mact 2>/dev/null
    env/bin/pip install -q "$2"
    isa=$(env/bin/mact convert "$image" -o out.tif --force --json 2>notices | grep '"isa"')
    echo "$2:$isa"
    grep -qE "$paths" <<<"$isa"
}

converts_on 'avx|baseline' dist/*-abi3-*.whl # which was built from the sdist
test -f env/lib/python*/site-packages/mact_cli/py.typed
test -f env/lib/python*/site-packages/mact_cli/engine/backends/cuda/operations.cuh
env/bin/python -c "import mact_cli.engine._gradients"
converts_on 'avx|baseline' "git+file://$scratch/source"
CC=false converts_on numpy ./source
grep -q "runs on NumPy" notices
