#!/usr/bin/env bash
# Installs the last commit outside the checkout in each way that a user might, and uses it.
# Run it from the project's environment, with `build` installed:
#
#   bash scripts/check_install.sh [--extras] [--keep-wheel FOLDER] [IMAGE]
#
# --extras also installs each extra alone, in an environment of its own, which takes minutes.
# --keep-wheel copies the wheel that it builds into FOLDER.
set -euo pipefail
unset PYTHONPATH MACT_ISA
most_megabytes=190
root=$(cd "$(dirname "$0")/.." && pwd)
extras=
if [ "${1:-}" = --extras ]; then # so an extra with no use_NAME below fails
    extras=$(python -c "import sys, tomllib
named = tomllib.load(sys.stdin.buffer)['project']['optional-dependencies']
print(*(name for name in named if name != 'test'))" <"$root/pyproject.toml")
    shift
fi
kept=
if [ "${1:-}" = --keep-wheel ]; then
    kept=$(realpath "$2")
    shift 2
fi
image=$(realpath "${1:-$root/sample_images/hues.png}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

git clone -q "$root" source
python -m build --outdir dist source >build.log 2>&1 || { cat build.log; exit 1; }
wheel=$(echo dist/*-abi3-*.whl) # built from the sdist, so that is complete too
if [ -n "$kept" ]; then cp "$wheel" "$kept"; fi
python -m venv env
megabytes() { echo $(($(du -sb "$@" env | cut -f1) / 1000000)); }
empty=$(megabytes --exclude=__pycache__) empty_with_caches=$(megabytes)

converts_on() { # the code paths that may run, then what pip installs
    local paths=$1 started=$SECONDS isa
    env/bin/pip uninstall -q -y mact 2>/dev/null
    env/bin/pip install -q "$2"
    isa=$(env/bin/mact convert "$image" -o out.tif --force --json 2>notices | grep '"isa"')
    echo "$2 took $((SECONDS - started)) s:$isa"
    grep -qE "$paths" <<<"$isa"
}

has_every_module() {
    env/bin/python -c "import mact_cli.engine._gradients, mact_cli.engine._tally"
}

converts_on 'avx|baseline' "$wheel"
has_every_module
test -f env/lib/python*/site-packages/mact_cli/py.typed
test -f env/lib/python*/site-packages/mact_cli/engine/cuda/operations.cuh
added=$(($(megabytes --exclude=__pycache__) - empty))
echo "mact and its dependencies take $added MB," \
    "or $(($(megabytes) - empty_with_caches)) MB with the bytecode that pip caches"
test "$added" -lt "$most_megabytes"

converts_on 'avx|baseline' "git+file://$scratch/source"
has_every_module

# A compiler that fails on the vector cores gets the plain one, and no compiler gets NumPy.
cat >fussy-cc <<'END'
#!/bin/sh
case "$*" in *MACT_PLAIN_C*) ;; *"-c kernels/cores/"*) exit 1 ;; esac
exec cc "$@"
END
chmod +x fussy-cc
CC=$scratch/fussy-cc converts_on plain ./source
has_every_module
rm -r source/build
CC=false converts_on numpy ./source
grep -q "runs on NumPy" notices

use_plot() {
    env/bin/mact fit cbrt --rational 3 3 --plot fit.png
    test -s fit.png
}

use_prove() {
    env/bin/mact fit cbrt --rational 3 3 --prove >proved
    grep -i prove proved
}

use_formats() { # heif-enc is in Debian's libheif-examples
    env/bin/python -c "import numpy, OpenEXR
OpenEXR.File({}, {'RGB': numpy.ones((4, 4, 3), 'f4')}).write('light.exr')"
    heif-enc source/sample_images/hues.png -o photo.heic
    env/bin/mact convert light.exr photo.heic
}

use_video() {
    env/bin/mact convert source/sample_images/sunset/encoded.mp4 --pages 1:3 -o "frames/{page}.png"
    test -s frames/2.png
    env/bin/mact compare source/sample_images/sunset/{master.mov,encoded.mp4} --pages 0
}

use_cluster() {
    env/bin/mact convert source/sample_images/{hues,shadows}.png -o by-dask/ --scheduler local
    test "$(find by-dask -name '*.tif' | wc -l)" = 2
}

use_peers() {
    env/bin/mact bench --dataset "$image" --space lab --peers >peers
    for peer in opencv vips 'scikit\|skimage'; do grep -i "$peer" peers; done
    if env/bin/python -c "import sys; sys.exit(sys.version_info >= (3, 14))"; then
        env/bin/mact bench --dataset "$image" --look source/sample_images/film.cube --peers >peers
        grep opencolorio peers
    fi
}

use_torch() {
    env/bin/python -c "import torch, mact_cli.torch as mact
colors = torch.rand(1, 3, 8, 8, requires_grad=True)
mact.convert(colors, 'lab').sum().backward()
assert colors.grad.isfinite().all() and colors.grad.any()"
}

for extra in $extras; do
    python -m venv --clear env
    if [ "$extra" = torch ]; then env/bin/pip install -q torch==2.13.0; fi
    env/bin/pip install -q "${wheel}[$extra]"
    "use_$extra" >/dev/null
    echo "mact[$extra] works alone"
done
