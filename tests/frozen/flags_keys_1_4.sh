#!/usr/bin/env bash
# Uses the flags that release 1.4 added for keys of several parts, JSON, times and dirty lines. Do not
# edit this file: whatever breaks it breaks a user's script too.
# Usage: flags_keys_1_4.sh PATH_TO_WORMHASH
set -euo pipefail
wormhash=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

printf 'day,at,total\n2026-03-01,2026-03-01T10:00:00Z,1.50\n' >table
"$wormhash" build rows table --all-columns --type date,timestamp,decimal
"$wormhash" query rows table --column day --column at --column total
echo '20260301 2026-03-01T11:00+01 1.5 # a comment' | "$wormhash" query rows --blanks --field 1,2- --comment '#'
echo '{"a":{"day":"2026-03-01"},"at":"2026-03-01 10:00","total":1.5}' >events
"$wormhash" query rows events --json a.day --json at --json total --bad-lines error
"$wormhash" build recent events --json a.day --window 1h --time at --bad-lines skip --stats
"$wormhash" add recent table --column day --time at
test "$(echo broken | "$wormhash" dedup recent --field 1 --time 2 --bad-lines keep)" = broken
echo 'a b' | "$wormhash" build words --blanks --field 1-2 --type string,...
echo 'a b c' | "$wormhash" build names --blanks --field 2- --each-field
echo 'd e' | "$wormhash" add names --blanks --field 1,2 --each-field
