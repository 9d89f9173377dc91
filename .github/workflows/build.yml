name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

env:
  # The `rust-version` in Cargo.toml. A later Clippy has lints that this one lacks.
  RUSTUP_TOOLCHAIN: "1.95"

defaults:
  run:
    shell: bash

jobs:
  test:
    name: Lint and test
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - run: .ci/run

  package:
    name: Package on ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        # A Linux build needs a C library as new as its builder's, so the builder is an old one.
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo test --locked -p parlour-dsp -p parlour-presets -p parlour-cli
      - run: cargo xtask package
      - name: Render a song with the unpacked command, outside the checkout
        run: |
          cd "$RUNNER_TEMP"
          cp "$GITHUB_WORKSPACE"/target/package/parlour-* .
          if [ "$RUNNER_OS" = Windows ]; then 7z x ./parlour-*.zip; else tar -xzf ./parlour-*.tar.gz; fi
          # Middle C for one beat.
          printf 'MThd\x00\x00\x00\x06\x00\x00\x00\x01\x00\x60MTrk\x00\x00\x00\x0c' > song.mid
          printf '\x00\x90\x3c\x64\x60\x80\x3c\x00\x00\xff\x2f\x00' >> song.mid
          cd ./parlour-*/
          ./parlour render ../song.mid -o song.wav
          test "$(tr -d '\000' < song.wav | wc -c)" -gt 10000
        env:
          LC_ALL: C
      - uses: actions/upload-artifact@v4
        with:
          name: parlour-${{ runner.os }}-${{ runner.arch }}
          path: target/package/parlour-*
          if-no-files-found: error
