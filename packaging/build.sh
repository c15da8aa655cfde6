#!/usr/bin/env bash
# Builds the Windows zip and the Linux archive in target/dist, on Debian 12.
#
# Needs Rust, and the packages: rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64-win32 fonts-dejavu-core zip
set -euo pipefail
cd "$(dirname "$0")/.."
rm -rf target/dist

# Debian ships the standard library's source but no Windows build of it, so that is built too. The win7 target
# needs only DLLs that every Windows, and Wine, has.
target=x86_64-win7-windows-gnu
RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc /usr/bin/cargo build --release --locked \
    -Zbuild-std=std,panic_unwind --target "$target" --target-dir target/windows
packaging/archive.sh windows "target/windows/$target/release/aducta.exe"

cargo build --release --locked --target-dir target
packaging/archive.sh linux target/release/aducta

ls -l target/dist
