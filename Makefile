# Each target makes its own virtual environment. Mafsal needs Python 3.11 or later, and no system package.
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
JOBS ?= 2
# Packages are compiled as they are first imported. Without that, every worker would start seconds later.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-lowest lint docs clean

demo: .venv/installed
	.venv/bin/mafsal demo

PYTEST = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(<D)/bin/pytest -n $(JOBS) --dist loadfile $(ARGS)

test: .venv-dev/installed
	$(PYTEST)

test-lowest: .venv-lowest/installed
	$(PYTEST)

lint: .venv-dev/installed
	.venv-dev/bin/ruff check .
	.venv-dev/bin/ruff format --check .
	.venv-dev/bin/lint-imports
	.venv-dev/bin/mypy

# Any warning, such as a broken link, fails the build.
docs: .venv-dev/installed
	.venv-dev/bin/sphinx-build --quiet --fail-on-warning --fresh-env --doctree-dir site/.doctrees docs site

# uv installs several times faster than pip, but does not read pip's settings, such as a mirror's address.
.venv-dev/installed: EXTRAS = [dev,docs]
.venv/installed .venv-dev/installed: pyproject.toml
	$(if $(PYTHON),,$(error Python 3.11 or later was not found. Name it, as in make PYTHON=/path/to/python3.12))
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check uv
	$(@D)/bin/uv pip install --quiet --python $(@D) --editable ".$(EXTRAS)" \
		|| $(@D)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile --editable ".$(EXTRAS)"
	touch $@

# The lowest version of each library that pyproject.toml allows, under the lowest Python.
.venv-lowest/installed: .venv-dev/installed
	.venv-dev/bin/uv venv --quiet --clear --python 3.11 $(@D)
	.venv-dev/bin/uv pip install --quiet --python $(@D) --resolution lowest-direct --editable ".[dev]"
	touch $@

clean:
	rm -rf .venv .venv-dev .venv-lowest site jupyter_execute dist .mypy_cache .ruff_cache .pytest_cache .import_linter_cache
