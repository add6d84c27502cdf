#!/usr/bin/env bash
# Installs, where missing, the Debian packages that the full tests and the benchmarks compare Swath with.
set -euo pipefail

packages=(gdal-bin python3-gdal python3-rasterio python3-numpy python3-sklearn python3-shapely
  python3-matplotlib postgresql postgresql-postgis chromium "$@")

missing=()
for package in "${packages[@]}"; do
  dpkg-query -W -f='${db:Status-Status}|${Package},${Provides},\n' | grep -E "^installed\|(.*[ ,])?$package," >/dev/null ||
    missing+=("$package")
done
[ ${#missing[@]} -eq 0 ] && exit 0

sudo=$([ "$(id -u)" -eq 0 ] || echo sudo)
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}"
