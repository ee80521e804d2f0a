#!/usr/bin/env bash
# Uses every command, flag and JSON field that release 1.2 added. A later change may add
# to this file but not edit it: whatever breaks it breaks a user's script too.
# Usage: flags_1_2.sh PATH_TO_WORMHASH
set -euo pipefail
PATH=$(dirname "$(realpath "$1")"):$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

printf 'title\nk,v\n"a,1\nb\rc,2\n' >table
wormhash build keys table --column k --skip 1 --no-quotes --lf-only
printf '"a\0b\rc\0' | wormhash query keys -z -c | cmp - <(echo 2)
wormhash --version | grep -E '^kernels: [a-z0-9]+$' >/dev/null

printf 'a\na\nb\n' >lines
wormhash build counts lines --kind counting
echo b | wormhash remove counts
wormhash query counts lines --counts | cmp - <(printf '      2 a\n      2 a\n')
wormhash dedup day lines --window 24h --repeats | cmp - <(echo a)
wormhash info day --format json | grep -c -e '"window": *"24h"' -e '"time":' >/dev/null
wormhash build last lines --kind expiring --window-lines 1
wormhash dedup day lines --save-every 10min | cmp - /dev/null
