# This workflow has not been run yet, and ligoc has been built and tested on Linux only.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

env:
  # The minimum version, `rust-version` in Cargo.toml.
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component rustfmt,clippy
      - run: .ci/run
        env:
          ADVISORIES: 1

  archive:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu on offer, since the binary needs a C library at least as new as the one it was built with.
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      # The library's sources are embedded, and must be the same bytes on every system.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo build --locked --release -p ligoc
      - run: target/release/ligoc compile-contract docs/examples/counter.mligo
      - run: PYTHON=python .ci/dist dist
      - uses: actions/upload-artifact@v4
        with:
          name: ligoc-${{ matrix.os }}
          path: dist/*.tar.gz
