#!/usr/bin/env bash
# Uses every flag and JSON field that release 1.3 added. A later change may add
# to this file but not edit it: whatever breaks it breaks a user's script too.
# Usage: flags_1_3.sh PATH_TO_WORMHASH
set -euo pipefail
PATH=$(dirname "$(realpath "$1")"):$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

echo a | wormhash build day --window 24h
wormhash merge day day --reset-clock
echo a | wormhash query day >/dev/null
wormhash info day --format json | grep '"type_recorded": *false' >/dev/null
