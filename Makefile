# Each target makes its own virtual environment. Mafsal needs Python 3.11 or 3.12, and no system package.
PYTHON ?= $(shell for p in python3 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(sys.version_info[:2] not in ((3, 11), (3, 12)))' 2>/dev/null && echo $$p && break; done)
JOBS ?= 2
# Packages are compiled as they are first imported. Without that, every worker would start seconds later.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint clean

demo: .venv/installed
	.venv/bin/mafsal demo

test: .venv-dev/installed
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 .venv-dev/bin/pytest -n $(JOBS) --dist loadfile $(ARGS)

lint: .venv-dev/installed
	.venv-dev/bin/ruff check .
	.venv-dev/bin/ruff format --check .
	.venv-dev/bin/lint-imports
	.venv-dev/bin/mypy

# uv installs several times faster than pip, but does not read pip's settings, such as a mirror's address.
.venv-dev/installed: EXTRAS = [dev]
.venv/installed .venv-dev/installed: pyproject.toml
	$(if $(PYTHON),,$(error Python 3.11 or 3.12 was not found. Name it, as in make PYTHON=/path/to/python3.12))
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check uv
	$(@D)/bin/uv pip install --quiet --python $(@D) --editable ".$(EXTRAS)" \
		|| $(@D)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile --editable ".$(EXTRAS)"
	touch $@

clean:
	rm -rf .venv .venv-dev dist .mypy_cache .ruff_cache .pytest_cache .import_linter_cache
