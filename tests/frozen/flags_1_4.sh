#!/usr/bin/env bash
# Uses the flags and JSON fields that release 1.4 added to `simulate`. Do not edit
# this file: whatever breaks it breaks a user's script too.
# Usage: flags_1_4.sh PATH_TO_WORMHASH
set -euo pipefail
PATH=$(dirname "$(realpath "$1")"):$PATH

# has FIELD...: checks that the JSON on standard input has each of the fields.
has() {
  local json field
  json=$(cat)
  for field; do grep -q "\"$field\":" <<<"$json"; done
}

wormhash simulate --keys 20,30 --probes 3,4 --bits-per-key 8,9.6 --queries 100 --format json |
  has sweep asked_probes asked_bits_per_key bits_per_key cycle note
wormhash simulate --bits 2000,3000 --fp 1%,2% --hash 'xs:33,40 mul:ff51afd7ed558ccd xs:33' --queries 100 >/dev/null
wormhash simulate --scheme worm --queries 100 --speed --format json | has insert_ns query_ns
wormhash simulate --queries 100 --scheme blocked-xor,blocked-xor32,words-worm,words-worm32,words-remix,words-remix32 \
  --scheme words-double,pairs-worm,pairs-remix,one-word,rocksdb-flat,rocksdb-full,rocksdb-dynamic >/dev/null
wormhash simulate entropy --queries 100 --format json | has scheme ranges compared index_bits hashes collisions expected
wormhash simulate --help | grep '^  study ' >/dev/null
