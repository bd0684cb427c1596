# Every target makes its own environment in .venv. README.md says what each is for.
PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
NATIVE := $(shell find skipcts csrc -name '*.pyx' -o -name '*.px[di]' -o -name '*.h') $(wildcard csrc/*.c)
STUBS := $(shell find skipcts -name '*.pyi')

# CORPUS=DIR and LARGE=DIR name local copies of the Calgary Corpus and of world192.txt.
CALGARY_FOLDER = $(or $(CORPUS),corpora/calgary)
LARGE_FOLDER = $(or $(LARGE),corpora/large)
FETCH_CALGARY = $(BIN)/python corpora/fetch.py corpora/calgary.json "$(CALGARY_FOLDER)" $(if $(CORPUS),--local)
FETCH_LARGE = $(BIN)/python corpora/fetch.py corpora/large.json "$(LARGE_FOLDER)" $(if $(LARGE),--local)

.PHONY: demo build test lint lint-style lint-types docs calgary bench reproduce fuzz install-check cross compat differential constants clean

demo: build
	@mkdir -p build/demo
	$(BIN)/skipcts compress -f -v corpora/sample.txt -o build/demo/sample.txt.sct
	$(BIN)/skipcts decompress -f build/demo/sample.txt.sct
	cmp corpora/sample.txt build/demo/sample.txt
	$(BIN)/skipcts report -m skipcts -6 corpora/sample.txt

build: .venv/built

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/built: pyproject.toml setup.py $(NATIVE) | $(BIN)/python
	@echo "Building skipcts; the first time takes a few minutes."
	$(PIP) "setuptools>=77.0.3" "cython>=3.1"
	$(PIP) --no-build-isolation --editable .
	$(BIN)/python -m compileall -q skipcts
	@touch $@

.venv/extra-%: pyproject.toml | .venv/built
	$(BIN)/python .ci/extras.py $* > $@.txt
	$(PIP) --no-compile --requirement $@.txt
	@touch $@

# Extras are installed without bytecode, so that only the modules in use are compiled, and once.
test: export PYTHONDONTWRITEBYTECODE :=
test: build .venv/extra-test
	$(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=worksteal $(ARGS)

lint: lint-style lint-types

lint-style: build .venv/extra-test .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $(filter %.pyx %.pxd %.pxi,$(NATIVE))
	$(BIN)/python -m tests.layers

lint-types: build .venv/extra-test .venv/extra-lint
	$(BIN)/mypy
	@$(BIN)/stubtest --mypy-config-file pyproject.toml --allowlist tests/stub_exceptions.txt \
		--ignore-missing-stub --ignore-disjoint-bases $(subst /,.,$(basename $(STUBS)))

docs: build .venv/extra-test
	$(BIN)/python -m tests.reference_page
	$(BIN)/python -m tests.man_pages

calgary: build
	@$(FETCH_CALGARY) > .venv/calgary-files
	@tr '\n' '\0' < .venv/calgary-files | xargs -0 $(BIN)/skipcts report $(or $(ARGS),-m "cts --paper" -m cts -m skipcts)

bench: build .venv/extra-test .venv/extra-bench
	@$(FETCH_CALGARY) > /dev/null
	@$(FETCH_LARGE) > /dev/null
	$(BIN)/python -m bench --corpus "$(CALGARY_FOLDER)" --large "$(LARGE_FOLDER)" $(ARGS)

reproduce: build .venv/extra-test
	@$(FETCH_CALGARY) > /dev/null
	$(BIN)/python -m bench.reproduce --corpus "$(CALGARY_FOLDER)" $(ARGS)

fuzz: build .venv/extra-fuzz
	$(BIN)/python -m tests.release.fuzz $(ARGS)

install-check: build .venv/extra-release
	$(BIN)/python -m tests.release.install $(ARGS)

cross: build
	$(BIN)/python -m tests.release.cross $(ARGS)

compat: build .venv/extra-test
	$(BIN)/python -m tests.release.compat $(ARGS)

differential: build
	$(BIN)/python -m tests.release.differential

constants: build .venv/extra-test
	$(BIN)/python -m tests.release.constants $(ARGS)

clean:
	rm -rf .venv build dist *.egg-info
	find skipcts \( -name '*.so' -o -name '*.pyd' \) -delete
