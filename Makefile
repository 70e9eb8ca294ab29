BINARY = $(or $(CARGO_TARGET_DIR),target)/release/treecode
PYTHON_ENV = target/python
TARGET = $(or $(CARGO_TARGET_DIR),target)
ABSOLUTE_BINARY = $$(realpath "$(BINARY)")

# MPFR cannot be built under a path with a space, so Cargo then keeps its intermediate files in its own folder.
ifneq ($(words $(CURDIR)),1)
export CARGO_BUILD_BUILD_DIR ?= {cargo-cache-home}/build/{workspace-path-hash}
endif

.PHONY: build wheel install-wheel demo test test-slow soundness lint test-findings test-library test-python test-outside test-processors test-slurm manual notices bench experiments fuzz

# GMP takes minutes to build, so all checkouts on a machine share one. `.cargo/config.toml` names the link.
SHARED_GMP = $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/treecode/gmp
build:
	@scripts/require c m4 make diff
	@test -e target/gmp || { mkdir -p target "$(SHARED_GMP)" && ln -sfn "$(SHARED_GMP)" target/gmp; } || true
	cargo build --release --locked --quiet

demo: build
	@scripts/demo "$(BINARY)"

# The unit tests need a second copy of the library, which would take far longer to optimise than they take to run.
# It has the checks for overflow.
UNOPTIMISED = --release --locked --config profile.release.package.treecode.opt-level=0 \
	--config profile.release.package.treecode.overflow-checks=true
test: build
	cargo test $(UNOPTIMISED) --lib
	cargo test --release --locked --test '*'
	cargo test --release --locked --doc

# The few tests that take over ten seconds each.
test-slow: build
	cargo test --release --locked --test suite -- --ignored

# `make test` judges the first twentieth of the same words.
soundness: build
	SOUNDNESS=20 cargo test --release --locked --test suite -- soundness nearest_codeword prefixes --nocapture

$(PYTHON_ENV)/ready: scripts/requirements.txt
	@scripts/require venv
	python3 -m venv $(PYTHON_ENV)
	$(PYTHON_ENV)/bin/pip install --quiet -r scripts/requirements.txt
	touch $@

lint: build $(PYTHON_ENV)/ready
	@scripts/require c++
	cargo fmt --all --check
	cargo clippy --release --locked --workspace --all-targets -- -D warnings
	cargo clippy --release --locked --all-targets --no-default-features -- -D warnings
	python3 scripts/notices.py --check
	$(PYTHON_ENV)/bin/ruff check .
	$(PYTHON_ENV)/bin/ruff format --check .
	$(PYTHON_ENV)/bin/mypy benches data docs python/treecode python/examples scripts
	$(PYTHON_ENV)/bin/shellcheck .ci/run scripts/require scripts/demo scripts/experiments tests/slurm.sh tests/processors.sh tests/record-release fuzz/instrument

notices:
	python3 scripts/notices.py

# The library without its default features, and the examples on it. Unoptimised, it builds in a fraction of the time.
BARE = $(UNOPTIMISED) --quiet --no-default-features
test-library: build
	cargo test $(BARE) --test library
	cargo build $(BARE) --examples
	cd "$(TARGET)/release/examples" && ./decode && ./sweep && ./own_decoder

test-findings: build $(PYTHON_ENV)/ready
	$(PYTHON_ENV)/bin/python scripts/findings/check.py "$(BINARY)"

wheel: build $(PYTHON_ENV)/ready
	rm -rf target/wheels
	$(PYTHON_ENV)/bin/maturin build --release --locked --quiet --target-dir "$(TARGET)" --out target/wheels

install-wheel: wheel
	$(PYTHON_ENV)/bin/pip install --quiet --force-reinstall --no-deps target/wheels/*.whl

# The notebook's kernel is the first Python on the path. On a busy machine, OpenBLAS's threads make it take minutes.
MANUAL = OPENBLAS_NUM_THREADS=1 PATH="$(CURDIR)/$(PYTHON_ENV)/bin:$$PATH" python scripts/manual.py
test-python: install-wheel
	$(PYTHON_ENV)/bin/python -m mypy.stubtest treecode._native
	$(PYTHON_ENV)/bin/pytest -q python/tests
	$(MANUAL) --check

manual: install-wheel
	$(MANUAL)
	mkdir -p target/figures && cd target/figures && grep '^treecode' ../../docs/figures.md | PATH="$$(dirname "$(CURDIR)/$(BINARY)"):$$PATH" sh -e > log
	cp target/figures/*.svg docs/figures
	REWRITE_MANUAL=1 cargo test --release --locked --test suite manual

# Files made and read by numpy, scipy, pandas, Octave, PARI, LibreOffice, pdflatex, GLPK and QSopt_ex.
test-outside: build $(PYTHON_ENV)/ready
	@scripts/require booktabs esolver glpsol gp localc octave
	TREECODE="$(ABSOLUTE_BINARY)" $(PYTHON_ENV)/bin/pytest -q tests/outside

test-processors: build
	tests/processors.sh "$(ABSOLUTE_BINARY)"

test-slurm: build
	@scripts/require munged slurmctld
	tests/slurm.sh "$(ABSOLUTE_BINARY)"

ONE_THREAD = env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1
bench: install-wheel
	@scripts/require esolver
	cargo bench --locked --bench speed
	$(ONE_THREAD) $(PYTHON_ENV)/bin/python benches/scripted.py "$(BINARY)"
	$(ONE_THREAD) $(PYTHON_ENV)/bin/python benches/peers.py "$(BINARY)"
	$(ONE_THREAD) $(PYTHON_ENV)/bin/python benches/long_codes.py "$(BINARY)"
	$(PYTHON_ENV)/bin/python benches/package.py "$(BINARY)"

experiments: build $(PYTHON_ENV)/ready
	scripts/experiments "$(BINARY)"
	$(PYTHON_ENV)/bin/python scripts/findings/check.py "$(BINARY)" --write

fuzz: build
	@scripts/require c++
	RUSTC_WRAPPER="$(CURDIR)/fuzz/instrument" cargo build --release --locked --package treecode-fuzz --target-dir fuzz/target
	for target in word message matrix packed; do \
		mkdir -p fuzz/corpus/$$target && \
		fuzz/target/release/$$target fuzz/corpus/$$target fuzz/seeds -max_total_time=600 -timeout=20 -rss_limit_mb=4096 || exit 1; \
	done
