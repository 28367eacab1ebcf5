# See docs/developers/packaging.md.
name: Test and build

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

defaults:
  run:
    shell: bash

env:
  GI_NEEDS_ENCODER: "1"

jobs:
  style:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make check

  oldest:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make test-oldest

  systems:
    name: ${{ matrix.job }} on ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle needs a C library as new as its builder's, so this Ubuntu is an old one.
        system: [ubuntu-22.04, windows-2022, macos-14]
        job: [test, bundle]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install the project
        run: |
          python packaging/environments.py > "$RUNNER_TEMP/constraints.txt"
          python -m pip install --constraint "$RUNNER_TEMP/constraints.txt" --editable '.[dev]'
          python packaging/system_libraries.py test

      - name: Test
        if: matrix.job == 'test'
        run: python -m pytest -n auto --maxprocesses 4 --dist loadfile

      - name: Build
        if: matrix.job == 'bundle'
        run: |
          python packaging/system_libraries.py bundle
          python packaging/build_dist.py
          python packaging/build_bundle.py
      - name: Try the wheel and the bundle outside the checkout
        if: matrix.job == 'bundle'
        run: |
          python packaging/check_install.py wheel
          python packaging/check_install.py bundle
      - name: Keep the downloads
        if: matrix.job == 'bundle'
        uses: actions/upload-artifact@v4
        with:
          name: gi-desktop-${{ runner.os }}
          path: dist/
          compression-level: 0
          if-no-files-found: error
      - name: Keep the screenshots
        if: ${{ !cancelled() && matrix.job == 'bundle' }}
        uses: actions/upload-artifact@v4
        with:
          name: screenshots-${{ runner.os }}
          path: out/
