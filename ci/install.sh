#!/bin/sh
# Usage: install.sh PYTHON VENV
# Installs this checkout into a new virtual environment. All that is downloaded, the build tools too, is a wheel
# whose hash is in requirements.txt.
set -eu
here=$(cd "$(dirname "$0")" && pwd)

# Without -I, Python would import a venv.py or a pip.py from the pull request.
"$1" -I -m venv "$2"
"$2/bin/python" -I -m pip install --quiet --require-hashes --only-binary :all: --requirement "$here/requirements.txt"
"$2/bin/python" -I -m pip install --quiet --no-index --no-deps --no-build-isolation "$here/.."
