# A tag such as v0.2.0 builds every download, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          - { name: linux, runner: ubuntu-24.04, files: linux wheel page }
          - { name: linux-arm, runner: ubuntu-24.04-arm, files: linux wheel }
          - { name: windows, runner: ubuntu-24.04, files: windows windows-wheel }
          - { name: macos, runner: macos-15, files: macos wheel }
          - { name: macos-intel, runner: macos-15-intel, files: macos wheel }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - name: Build
        env:
          FILES: ${{ matrix.files }}
        run: for file in $FILES; do .ci/dist "$file"; done
      - name: Check the shipped tapes
        if: matrix.name != 'windows'
        run: target/download/lexbuild grade
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: target/dist/lexbuild*

  publish:
    needs: build
    if: github.ref_type == 'tag'
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - run: sha256sum lexbuild* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes lexbuild* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
