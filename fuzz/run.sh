#!/bin/sh
# Fuzzes each parser for SECONDS (60), on the stable toolchain. Needs `cargo install cargo-fuzz`.
#
# Usage: fuzz/run.sh [SECONDS [TARGET...]]
set -eu
cd "$(dirname "$0")/.."
seconds=${1:-60}
[ $# -eq 0 ] || shift

# The same versions as the product.
[ fuzz/Cargo.lock -nt Cargo.lock ] || cp Cargo.lock fuzz/
for target in ${*:-$(cargo fuzz list)}; do
    mkdir -p "fuzz/corpus/$target"
    case $target in
    calibration) cp tests/calibration/fixtures/*.cal fuzz/corpus/calibration ;;
    preset) cp presets/*.toml tests/cli/fixtures/*.toml fuzz/corpus/preset ;;
    state) cp tests/plugin/fixtures/*.json fuzz/corpus/state ;;
    *) cp "fuzz/seeds/$target"/* "fuzz/corpus/$target" ;;
    esac
    RUSTC_BOOTSTRAP=1 cargo fuzz run --sanitizer none --codegen-units 16 "$target" -- \
        -max_total_time="$seconds" -timeout=20
done
