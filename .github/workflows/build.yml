# Tests on Windows, macOS and Linux. A tag such as v0.3.0 also gets a release, with an archive for each system.
name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    name: ${{ matrix.system }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: windows
            runner: windows-latest
            program: aducta.exe
          - system: macos
            runner: macos-latest
            program: aducta
          # A program runs on the glibc that it was built with and on later ones, so this runner is an old one.
          - system: linux
            runner: ubuntu-22.04
            program: aducta
    env:
      # With the C runtime built in, the user needs no Visual C++ redistributable.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v5
      - name: Install Rust
        run: |
          rustup toolchain install stable --profile minimal --no-self-update
          rustup default stable
      - run: cargo test --locked
      - if: github.ref_type == 'tag'
        run: cargo build --release --locked
      - if: github.ref_type == 'tag'
        uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: target/release/${{ matrix.program }}
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - name: Check that the tag is the program's version
        run: grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - uses: actions/download-artifact@v5
        with:
          path: programs
      - name: Pack the archives
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq fonts-dejavu-core zip
          packaging/archive.sh windows programs/windows/aducta.exe
          packaging/archive.sh macos programs/macos/aducta
          packaging/archive.sh linux programs/linux/aducta
      - name: Attach them to the release
        env:
          GH_TOKEN: ${{ github.token }}
        # The release exists already if the tag was made on GitHub's own page.
        run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" target/dist/* --clobber
