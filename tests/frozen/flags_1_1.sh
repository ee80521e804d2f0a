#!/usr/bin/env bash
# Uses every command, flag and JSON field that release 1.1 added. A later change may add
# to this file but not edit it: whatever breaks it breaks a user's script too.
# Usage: flags_1_1.sh PATH_TO_WORMHASH
set -euo pipefail
PATH=$(dirname "$(realpath "$1")"):$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

seq 10 99 >keys
sed 's/$/:x/' keys >fields
(echo k:v && cat fields) >table
for kind in sectorized ribbon growing; do
  wormhash build "$kind" keys --kind "$kind" --fp 0.1% --threads 2 --force
  wormhash query "$kind" fields --field 1 --delimiter : --force | cmp - fields
  wormhash size --keys 10M --memory 16MiB --kind "$kind" >/dev/null
  wormhash simulate --scheme "$kind" --bits 2000 --keys 100 --queries 1000 >/dev/null
done
wormhash query ribbon table --column k --delimiter : | cmp - table
wormhash query ribbon keys --also growing --which -c | cmp - <(printf 'ribbon\t90\ngrowing\t90\n')
wormhash shrink sectorized --fp 1% --force
wormhash merge growing growing growing --force

wormhash build live fields --field 1 --delimiter : --kind cuckoo --capacity 1k --trim --ignore-case
wormhash add live table --column k --delimiter : --trim --ignore-case --force
wormhash remove live fields --field 1 --delimiter : --trim --ignore-case --force
wormhash build digests keys --type hex --kind growing --ceiling 1M
echo 00112233-4455-6677-8899-aabbccddeeff | wormhash build ids --type uuid --kind parquet
wormhash convert ids.bin ids --to parquet --force
for field in type trim ignore_case ceiling; do
  wormhash info digests --format json | grep "\"$field\":" >/dev/null
done

wormhash dedup grown keys keys --ceiling 1k --fp 1e-9 --hash xxh3 --seed 1 --type int64 | cmp - keys
wormhash dedup sized table --column k --delimiter : --capacity 1k --kind parquet --any-size | cmp - table
wormhash dedup sized fields --field 1 --delimiter : --encoding utf-8 --force | cmp - /dev/null
printf 'a\0A\0' | wormhash dedup folded -z --trim --ignore-case | cmp - <(printf 'a\0')
