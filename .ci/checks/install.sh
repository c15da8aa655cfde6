#!/usr/bin/env bash
# Installs from a git URL and from the package archive, and does the main job with each outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR=$root/target

cd "$root"
cargo package --locked --no-verify --allow-dirty
tar -xzf target/package/aducta-*.crate -C "$scratch"

cd "$scratch"
cargo install --locked --root from-package --path aducta-*/
cargo install --locked --root from-git --git "file://$root" --rev "$(git -C "$root" rev-parse HEAD)" aducta
for source in from-package from-git; do
    "$source/bin/aducta" template "$source.xlsx" --lang en
    "$source/bin/aducta" "$source.xlsx"
    test -s "$source-result.xlsx"
done
