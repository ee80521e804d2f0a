#!/usr/bin/env bash
# Uses every command, flag and promised JSON field. A later change may add to
# this file but not edit it: whatever breaks it breaks a user's script too.
# Usage: flags.sh PATH_TO_WORMHASH
set -euo pipefail
program=$(realpath "$1")
battery=$(realpath "$(dirname "$0")/../cli/fake_practrand.py")
cd "$(mktemp -d)"
trap 'rm -rf "$PWD"' EXIT
trap 'echo "failed at line $LINENO" >&2' ERR

wormhash() { "$program" "$@"; }
# has FIELD...: the JSON on standard input has each field.
has() {
  local json field
  json=$(cat)
  for field; do grep -q "\"$field\":" <<<"$json" || return 1; done
}

seq 100 >keys
wormhash --version >out
wormhash --help >out
wormhash -h >out

for kind in blocked standard parquet cuckoo; do
  wormhash build f keys - --kind "$kind" --fp 0.001 --capacity 1_000 </dev/null
  wormhash size --keys 1e3 --fp 0.01 --kind "$kind" --format json | has kind bits probes fingerprint_bits bytes bits_per_key expected_fp
done
wormhash remove f keys --type string --encoding utf-8
printf 'a\0' | wormhash add f -z
printf 'a\0' | wormhash add f --null --fp 0.5 --type string
printf 'a\0' | wormhash remove f -z
printf 'a\0' | wormhash remove f --null
for hash in xxh64 xxh3 murmur3 variant13 moremur xmxmx rrmxmx rrxmrrxmsx0 ettinger nasam mx3; do
  wormhash build f keys --hash "$hash" --seed 0x10 --encoding latin1
done
wormhash add f keys --encoding bytes
wormhash merge g f f --fp 0.5
wormhash info g --format json | has kind bits probes fingerprint_bits bytes hash seed estimated_keys current_fp
[[ $(wormhash query g keys -c --mmap --encoding cp1252) == 100 ]]
[[ $(wormhash query g keys -v --count || echo "status $?") == $'0\nstatus 1' ]]
printf 'a\0' | wormhash build f -z
printf 'a\0' | wormhash build - --null >f
printf 'a\0' | wormhash query f -z >out
printf 'b\0' | wormhash query f --null --invert >out
for type in string int32 int64 float double; do
  wormhash build f keys --kind parquet --type "$type" --any-size
  wormhash convert raw f --to parquet
  wormhash convert g raw --to wormhash --type "$type"
  cmp f g
  wormhash query raw keys --type "$type" | cmp - keys
  wormhash info raw --type "$type" --format csv >out
done
wormhash size --keys 1000 --memory 4096 --any-size --format table >out
wormhash size --keys 1000 --format json | has kinds error

wormhash simulate --bits 2000 --probes 4 --keys 20 --queries 100 --seed 1 --threads 2 --format json \
  --scheme worm,worm32,worm-even,independent,independent32,double-fastrange,double-modulo \
  --scheme double-mask,enhanced-double,blocked-worm,blocked-independent,blocked-double,parquet,cuckoo |
  has experiment seed confidence interrupted results scheme hash pattern bits asked_bits probes keys \
    filters queries false_positives false_negatives measured low high expected target \
    from_collisions from_cycles ratio verdict hit_query_cap
wormhash simulate --pattern random,sequential,strided,rotated,reversed --hash xxh3,none --queries 100 >out
wormhash simulate --key-file keys --encoding utf-8 --keys 50 --precision 0.5 --max-queries 1000 --confidence 0.9999 >out
wormhash simulate headline --queries 2 >out
for experiment in small-filters blocked ranges word-size mixers sizing kinds; do
  wormhash simulate --help | grep "^  $experiment " >out
done

wormhash mixer list --format json | has mixers mixer author scalar_ns vector_ns steps
[[ $(wormhash mixer apply --mixer moremur 1) == 0x3c02aa47758292bd ]]
wormhash mixer apply 1 --format json | has results input output
wormhash mixer invert --mixer 'xs:1 xs:2,3 xr:4,5 mul:7 xor:8' 1 --format json | has results input output
wormhash mixer avalanche --mixer mx3 --order 1 --log2-samples 8 --bins 8 --increment 3 --complement --threads 1 --format json |
  has mixer results order log2_samples bins statistic noise seconds calls_per_second z_scores
wormhash mixer weights --mixer mx3 --log2-samples 10 --worst 1 --seed 1 --threads 2 --format json |
  has mixer log2_samples differences mean deviation sum ideal_sum worst difference fit
wormhash mixer stream --mixer mx3 --gamma 3 --rotate 1 --reverse --complement --reverse-output --bytes 16 >out
wormhash mixer rrc --mixer mx3 --no-complement --gamma 1,3 --log2-limit 10 --practrand "$battery" --state state --threads 1 --format json |
  has mixer log2_limit streams finished failures results gamma complement reverse rotation failed log2_bytes
wormhash mixer search --mixer mx3 --order 1 --log2-samples 8 --seconds 5 --candidates 2 --seed 1 --threads 1 --format json |
  has start best order log2_samples candidates full_tests improvements searched_statistic start_statistic statistic
