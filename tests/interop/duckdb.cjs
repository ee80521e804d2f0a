// Has DuckDB write a Parquet file for each column type. The Bloom filter extracted from that file
// must equal ours for the same keys, and our queries of it must give the same answers as DuckDB's.
'use strict';
const assert = require('node:assert/strict');
const {execFileSync} = require('node:child_process');
const fs = require('node:fs');
const {DuckDBInstance} = require('@duckdb/node-api');

const KEYS = 1500;
const PROBES = 3000;
const digest = (i) => require('node:crypto').createHash('md5').update(String(i)).digest('hex');
const COLUMNS = [
  ['string', 'VARCHAR', (i) => `clé ${i}`],
  ['int32', 'INTEGER', (i) => String(7919 * (i - 700))],
  ['int64', 'BIGINT', (i) => String(123456789012345n * BigInt(i - 700))],
  ['double', 'DOUBLE', (i) => String((i - 700) / 7)],
  ['hex', 'BLOB', (i) => Buffer.from(`key ${i}`).toString('hex')],
  // DuckDB 1.5 writes filters for the next two columns, but cannot query them correctly: it probes
  // a BLOB by its escaped text (duckdb/duckdb#23829), and never excludes a UUID.
  ['hex', 'BLOB', (i) => digest(i).slice(0, 2 + i % 16 * 2) + digest(i).slice(-8), 'bytes only'],
  ['uuid', 'UUID', (i) => digest(i).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'), 'bytes only'],
];

const wormhash = (args, lines = []) => execFileSync('wormhash', args, {input: lines.join('\n')});

async function check(query, [type, sqlType, key, bytesOnly]) {
  const probes = Array.from({length: PROBES}, (_, i) => key(i));
  const keys = probes.slice(0, KEYS);
  const value = (text) => type === 'hex' ? `unhex(${text})` : `${text}::${sqlType}`;
  const file = `${type}.parquet`;
  // Each key is repeated so that DuckDB uses dictionary encoding. Only then does it write a filter.
  await query(`COPY (SELECT ${value('v')} AS v FROM unnest([${keys.map((k) => `'${k}'`)}]) t(v), range(40))
               TO '${file}' (FORMAT parquet, BLOOM_FILTER_FALSE_POSITIVE_RATIO 0.05)`);
  const groups = await query(`SELECT bloom_filter_offset, bloom_filter_length FROM parquet_metadata('${file}')`);
  assert.equal(groups.length, 1);
  const [offset, length] = groups[0].map(Number);
  const theirs = fs.readFileSync(file).subarray(offset, offset + length);
  fs.writeFileSync('theirs', theirs);

  // A rate of 0.35 needs just under 4 bits a key, so with a capacity of bits / 4, our filter rounds
  // up to the same power of two as DuckDB's.
  const {bits} = JSON.parse(wormhash(['info', 'theirs', '--type', type, '--format', 'json']));
  wormhash(['build', 'ours', '--kind', 'parquet', '--type', type, '--fp', '0.35', '--capacity', String(bits / 4)], keys);
  assert.deepEqual(wormhash(['convert', '-', 'ours', '--to', 'parquet']), theirs, `${type}: bytes`);
  if (bytesOnly) {
    assert.equal(Number(wormhash(['query', 'theirs', '--type', type, '-c'], keys)), KEYS);
    return console.log(`${type}: ${length} bytes agree`);
  }

  const passing = [];
  for (const probe of probes) {
    const [[excluded]] = await query(
        `SELECT bloom_filter_excludes FROM parquet_bloom_probe('${file}', 'v', ${value(`'${probe}'`)})`);
    if (!excluded) passing.push(probe);
  }
  assert.deepEqual(String(wormhash(['query', 'theirs', '--type', type], probes)).trimEnd().split('\n'), passing);
  assert.deepEqual(passing.slice(0, KEYS), keys);
  assert.ok(passing.length > KEYS && passing.length < PROBES, `${type}: the probes should have both answers`);
  console.log(`${type}: ${length} bytes and ${PROBES} answers agree, ${passing.length - KEYS} false positives included`);
}

async function main() {
  const instance = await DuckDBInstance.create(':memory:', {autoinstall_known_extensions: 'false'});
  const connection = await instance.connect();
  const query = async (sql) => (await connection.runAndReadAll(sql)).getRows();
  for (const column of COLUMNS) await check(query, column);
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
