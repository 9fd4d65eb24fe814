#!/bin/sh
# The installed Python package, on a Dask cluster.
# shellcheck source=tests/install/support.sh
. tests/install/support.sh

step pip_install environment ./source
example dask.md python >example.py
unit_tests environment/bin/python tests/install/test_dask.py

finish
