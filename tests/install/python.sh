#!/bin/sh
# The Python package, from a wheel, an sdist, a git URL and a checkout.
# shellcheck source=tests/install/support.sh
. tests/install/support.sh

step "$PYTHON" -m build --outdir dist source
step pip_install wheel dist/*.whl
step pip_install sdist "dist/sqlite_sketch-$version.tar.gz"
step pip_install git "git+file://$PWD/source"
for origin in wheel sdist git; do
    main_job "Python, from the $origin" $origin/bin/python tests/install/query.py
done

step "$PYTHON" -m venv --without-pip --system-site-packages editable
step editable/bin/python -m pip install --no-index -e ./source
main_job 'Python, installed with -e' editable/bin/python tests/install/query.py
echo 'EDITED = 1' >>source/ext/packages/python/sqlite_sketch/__init__.py
prints 'which follows an edit' 1 editable/bin/python -c 'import sqlite_sketch; print(sqlite_sketch.EDITED)'

# uv locks the extra for Dask too. An empty package stands in for that, so no index is needed.
mkdir -p project links distributed-2030.0.dist-info
printf 'Metadata-Version: 2.1\nName: distributed\nVersion: 2030.0\n' >distributed-2030.0.dist-info/METADATA
step "$PYTHON" -m zipfile -c links/distributed-2030.0-py3-none-any.whl distributed-2030.0.dist-info
cp -Rp source project/checkout
export UV_CACHE_DIR="$PWD/uv-cache" UV_PYTHON="$PYTHON" UV_OFFLINE=1
step "$INSTALLERS/bin/uv" --directory project init --bare --vcs none
step "$INSTALLERS/bin/uv" --directory project add --no-index --find-links "$PWD/links" ./checkout
main_job 'Python, from uv add' project/.venv/bin/python tests/install/query.py

prints "the package's version" "$version" \
    wheel/bin/python -c 'from importlib.metadata import version; print(version("sqlite-sketch"))'
succeeds "the wheel's hashes" "$PYTHON" -m wheel unpack --dest unpacked dist/*.whl

example install.md python >example.py
prints 'the example' 2 wheel/bin/python example.py
runs_readme Python wheel/bin/python tests/install/readme.py

echo 'import sqlite_sketch; sqlite_sketch.load("a.db")' >mistyped.py
fails_with 'the types are installed' 'expected "Connection"' wheel/bin/python -m mypy mistyped.py

unit_tests wheel/bin/python tests/install/test_loading.py

# The python3 on PATH is often another build, such as pyenv's, which has no enable_load_extension.
export PYTHONPATH="$PWD/unpacked/sqlite_sketch-$version"
main_job 'the python3 on PATH' python3 tests/install/query.py

finish
