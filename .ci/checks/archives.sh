#!/usr/bin/env bash
# Unpacks both archives of target/dist in a folder with an accented name, and expects the same designs from each.
set -euo pipefail
python=$1
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
export LC_ALL=C.UTF-8 WINEPREFIX=$scratch/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="
trap 'wineserver -k || true; rm -rf "$scratch"' EXIT

folder="$scratch/Año de diseño"
mkdir "$folder"
unzip -q "$root"/target/dist/*-windows.zip -d "$folder"
tar -xzf "$root"/target/dist/*-linux.tar.gz -C "$folder"
windows=$(echo "$folder"/*-windows)
linux=$(echo "$folder"/*-linux)
test -f "$linux/aducta.desktop" -a -f "$windows/quick-start.txt" -a -f "$windows/inicio-rapido.txt"

# Self-contained: no DLL of the compiler's.
imports=$(x86_64-w64-mingw32-objdump -p "$windows/aducta.exe" | sed -n 's/.*DLL Name: //p')
echo "aducta.exe needs: ${imports//$'\n'/ }"
if grep -qiE '^lib' <<<"$imports"; then exit 1; fi

wineboot --init >/dev/null 2>&1
cd /
for example in "$windows"/examples/*.xlsx "$windows/templates/plantilla.xlsx"; do
    wine "$windows/aducta.exe" design "Z:$example" --json >"$scratch/windows.json" </dev/null
    "$linux/aducta" design "$example" --json >"$scratch/linux.json" 2>/dev/null
    "$python" "$root/.ci/checks/same_design.py" "$scratch/windows.json" "$scratch/linux.json"
done

# A drop of several files, one of them bad.
cp "$windows/templates/plantilla.xlsx" "$folder/línea nº 1.xlsx"
printf 'PK' >"$folder/dañado.xlsx"
status=0
wine "$windows/aducta.exe" "Z:$folder/dañado.xlsx" "Z:$folder/línea nº 1.xlsx" </dev/null || status=$?
test "$status" = 1
test -s "$folder/dañado-problems.xlsx"
"$linux/aducta" design "$folder/línea nº 1-resultado.xlsx" --json >"$scratch/again.json" 2>/dev/null
cmp "$scratch/again.json" "$scratch/linux.json"
