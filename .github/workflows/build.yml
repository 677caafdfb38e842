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
          - { name: linux-x86_64, runner: ubuntu-24.04 }
          - name: macos-universal
            runner: macos-26
            targets: aarch64-apple-darwin x86_64-apple-darwin
            options: --target universal-apple-darwin
          - { name: windows-x86_64, runner: windows-2025 }
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - if: matrix.targets
        run: rustup target add ${{ matrix.targets }}
      - uses: Swatinem/rust-cache@v2
      - run: cargo xtask package --locked ${{ matrix.options }}
      - uses: actions/upload-artifact@v6
        with:
          name: uncross-${{ matrix.name }}
          path: target/package/uncross-*
          if-no-files-found: error
      - if: runner.os != 'Windows'
        run: tests/cli/archive.sh target/package/uncross-*.tar.gz
      - run: cargo test --workspace --locked
