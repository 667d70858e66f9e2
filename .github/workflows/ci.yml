name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    name: ${{ matrix.group }}
    strategy:
      fail-fast: false
      matrix:
        # Together these do all that `.ci/run` does with no group, as xtask/tests/xtask_test.rs checks.
        # Jobs that compile the same dependencies share a cache.
        include:
          - { group: math, cache: math }
          - { group: proofs, cache: proofs }
          - { group: program, cache: program }
          - { group: lint, cache: lint }
          - { group: sdk, cache: validator }
          - { group: command, cache: validator }
          - { group: simulator, cache: validator }
          - { group: keeper, cache: validator }
          - { group: localnet, cache: validator }
          - { group: web, cache: validator }
          - { group: tools, cache: validator }
    runs-on: ubuntu-latest
    # Debian 12 as root, so that xtask can install the program's compiler and a browser.
    container: rust:1.95.0-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - if: contains(fromJSON('["lint", "sdk", "web"]'), matrix.group)
        uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - uses: actions/cache@v4
        with:
          # A checkout's files are newer than the cache, so the project's own crates are always rebuilt.
          path: |
            /usr/local/cargo/registry
            target/debug/.fingerprint
            target/debug/build
            target/debug/deps
            target/idl-build
            target/proofs/python
            target/sbf/cargo
            target/xtask
          key: ${{ matrix.cache }}-${{ hashFiles('Cargo.lock', 'Cargo.toml', 'rust-toolchain.toml', '.cargo/config.toml', 'proofs/requirements.txt') }}
      - run: .ci/run ${{ matrix.group }}
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: test-logs-${{ matrix.group }}
          path: target/test-logs
