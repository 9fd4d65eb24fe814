#!/bin/sh
# The Python package, from a wheel, an sdist and a git URL.
# shellcheck source=tests/install/support.sh
. tests/install/support.sh

step "$PYTHON" -m build --outdir dist source
step pip_install wheel dist/*.whl
step pip_install sdist "dist/sqlite_sketch-$version.tar.gz"
step pip_install git "git+file://$PWD/source"
for origin in wheel sdist git; do
    main_job "Python, from the $origin" $origin/bin/python tests/install/query.py
done

prints "the package's version" "$version" \
    wheel/bin/python -c 'from importlib.metadata import version; print(version("sqlite-sketch"))'
succeeds "the wheel's hashes" "$PYTHON" -m wheel unpack --dest unpacked dist/*.whl

example install.md python >example.py
prints 'the example' 2 wheel/bin/python example.py

echo 'import sqlite_sketch; sqlite_sketch.load("a.db")' >mistyped.py
fails_with 'the types are installed' 'expected "Connection"' wheel/bin/python -m mypy mistyped.py

unit_tests wheel/bin/python tests/install/test_loading.py

# The python3 on PATH is often another build, such as pyenv's, which has no enable_load_extension.
export PYTHONPATH="$PWD/unpacked/sqlite_sketch-$version"
main_job 'the python3 on PATH' python3 tests/install/query.py

finish
