name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The older system gives binaries that need an older C library.
          - { name: linux-x86_64, runner: ubuntu-22.04 }
          - { name: macos-aarch64, runner: macos-15 }
          - { name: macos-x86_64, runner: macos-15-intel }
          - { name: windows-x86_64, runner: windows-2025 }
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - uses: Swatinem/rust-cache@v2
      - run: cargo xtask package --locked
      - uses: actions/upload-artifact@v4
        with:
          name: uncross-${{ matrix.name }}
          path: target/package/uncross-*
          if-no-files-found: error
      - if: runner.os != 'Windows'
        run: tests/cli/archive.sh target/package/uncross-*.tar.gz
      - run: cargo test --workspace --locked
