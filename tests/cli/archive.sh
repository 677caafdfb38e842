#!/bin/sh
# Unpacks the archive of `cargo xtask package` in an empty folder, and does the main job from there.
#
# Usage: tests/cli/archive.sh ARCHIVE [COMMAND...]
#
# COMMAND then runs with UNCROSS_UNPACKED set to the unpacked folder, to try the bundles in a host.
set -eu
archive=${1:?give the archive}
shift
fixtures=$(cd "$(dirname "$0")/fixtures" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
fail() {
    echo "archive: $*" >&2
    exit 1
}

mkdir "$scratch/dépôt with spaces"
tar -xf "$archive" -C "$scratch/dépôt with spaces"
UNCROSS_UNPACKED=$(echo "$scratch"/*/uncross-*)
export UNCROSS_UNPACKED
(
    cd "$UNCROSS_UNPACKED"
    for file in Uncross.clap Uncross.vst3/Contents/*/Uncross* LICENSE CREDITS.md INSTALL.md README.md \
        docs/command-line.md completions/uncross.bash completions/_uncross completions/uncross.fish; do
        [ -s "$file" ] || fail "$file is missing"
    done
    for crate in nice-plug symphonia egui; do
        grep -q "^$crate v" THIRD-PARTY-LICENSES.txt || fail "the licence of $crate is missing"
    done
    bash -n completions/uncross.bash

    cp "$fixtures/5.1.ogg" mix.ogg
    render() { env -i ./uncross render mix.ogg "$@"; }
    render plain.wav --bypass
    render fixed.wav --preset itu-5.1
    render from-file.wav --preset presets/itu-5.1.toml
    render moving.wav --preset itu-5.1 --automate speaker-angle=0:30,0.02:10
    render headphones.wav --preset 5.1-on-headphones
    cmp fixed.wav from-file.wav
    [ "$(wc -c <moving.wav)" -eq "$(wc -c <plain.wav)" ] || fail "the output has the wrong length"
    cmp -s plain.wav fixed.wav && fail "cancelling did nothing"
    cmp -s fixed.wav moving.wav && fail "automation did nothing"
    true
)
[ $# -eq 0 ] || "$@"
echo "archive: ok"
