formatted := '"**/*.js" "web/**/*.css"'

# List the recipes
default:
    @just --list

# Try the product on sample data
demo *arguments:
    cargo run -- demo {{ arguments }}

# Install what the tests need, and run them
test:
    tests/run

# Check formatting, lints and types
lint:
    tests/install
    cargo fmt --all --check
    cargo clippy --workspace --all-targets --locked -- --deny warnings
    npx prettier --check {{ formatted }}
    npx eslint --max-warnings 0 .
    npx tsc

# Format Rust, JavaScript and CSS
format:
    tests/install
    cargo fmt --all
    npx prettier --log-level warn --write {{ formatted }}

# Check that routes, tools, flags, settings and the crates' APIs still serve a release's clients
compat release="2099a61":
    tests/install
    cargo build --locked
    node --test --test-reporter=spec tests/compat/*.test.js
    tests/compat/crates {{ release }}

# Record what a release offers, from its commit or tag and its binary
compat-record release binary:
    TEST_BINARY="$(realpath {{ quote(binary) }})" node tests/compat/record.js {{ release }}

# Check the product against real data and Autodesk's specs, read in place from ../shared
eval:
    tests/install
    cargo build --workspace --all-targets --locked
    "${CARGO_TARGET_DIR:-target}/debug/examples/read_examples" ../shared/aps/examples
    "${CARGO_TARGET_DIR:-target}/debug/examples/relevance" ../shared .tools/model
    node --test --test-reporter=spec --test-concurrency=1 tests/eval/*.test.js

# Run the sync property test on many seeds
sync-seeds count="1000":
    cargo build --release --example pdf_worker
    SYNC_SEEDS={{ count }} cargo test --release --test sync -- --nocapture random_histories

# Count sync's requests at Autodesk's limits, on a virtual clock
bench-sync *arguments:
    cargo build --release --example pdf_worker
    cargo run --release --example bench_sync -- {{ arguments }}

# Time the import of each format at two sizes, and the refusal of files past a limit
bench-import:
    cargo build --release
    TEST_BINARY="${CARGO_TARGET_DIR:-target}/release/omnisearch" node tests/bench/import.js

# Measure the disk that the documents in ../shared take as ACC's files, beside doctor's estimate
bench-files:
    tests/install
    cargo build --workspace --all-targets
    node tests/bench/files.js

# Score and time OCR on the drawings in ../shared, and search meanwhile
bench-scans:
    tests/install
    cargo build --workspace --examples
    cargo build --release
    TEST_BINARY="${CARGO_TARGET_DIR:-target}/release/omnisearch" node --test --test-reporter=spec tests/bench/scans.test.js
    TEST_BINARY="${CARGO_TARGET_DIR:-target}/release/omnisearch" node tests/bench/scans.js

# Time search beside Typesense, PostgreSQL and Sphinx, or --against another build; see docs/performance.md
bench *arguments:
    tests/install
    cargo build --release --bin omnisearch --example synthetic_vectors --example sync_stand_in
    TEST_BINARY="${CARGO_TARGET_DIR:-target}/release/omnisearch" node tests/bench/speed/main.js {{ arguments }}

# Time searches and writes while others sync, poll the status or read a large PDF
bench-load *arguments: (_bench-with-simulator "scale/load.js" arguments)

# Sync thousands of files, and print their disk, memory and time
bench-sizing *arguments: (_bench-with-simulator "scale/sizing.js" arguments)

# Time one worker and two on PostgreSQL, and kill one half-way
bench-workers *arguments: (_bench-with-simulator "workers/main.js" arguments)

_bench-with-simulator script arguments:
    tests/install
    cargo build --workspace --all-targets
    cargo build --release --bin omnisearch --example synthetic_vectors
    TEST_BINARY="${CARGO_TARGET_DIR:-target}/release/omnisearch" node tests/bench/{{ script }} {{ arguments }}

# Time keystrokes to painted results in a browser
bench-web *scenario:
    tests/install
    cargo build --workspace --examples
    cargo build --release
    TEST_BINARY="${CARGO_TARGET_DIR:-target}/release/omnisearch" node tests/bench/keystrokes.js {{ scenario }}

# Search, sync and ingest at once, and print memory for each minute
soak minutes="10":
    cargo build --workspace --all-targets
    cargo build --release
    TEST_BINARY="${CARGO_TARGET_DIR:-target}/release/omnisearch" node tests/bench/soak.js {{ minutes }}

# Feed random text to search, and damaged files to the table reader
fuzz seconds="600":
    FUZZ_SECONDS={{ seconds }} cargo test --workspace --test matching --test tables -- --nocapture no_query_fails damaged_files

# Upload damaged documents of every format
fuzz-documents seconds="600":
    cargo build --workspace --all-targets
    node tests/fuzz/documents.js {{ seconds }}

# Run schemathesis against the OpenAPI document
fuzz-api:
    tests/install
    [ -d .tools/schemathesis ] || python3 -m pip install --quiet --target .tools/schemathesis schemathesis
    cargo build --workspace --all-targets
    node tests/fuzz/openapi.js

# Check that an installed and a packaged binary each run the demo
packaging:
    tests/packaging
