"""A reader written from docs/file-format.md must agree with the command."""
import ctypes
import struct
import unittest

from harness import CommandTest, lines

XXHASH = ctypes.CDLL("libxxhash.so.0")
GOLDEN = 0x9e3779b97f4a7c15


def moremur(x):
    x = (x ^ x >> 27) * 0x3c79ac492ba7b653 % 2**64
    x = (x ^ x >> 33) * 0x1c69b3f74ac4ae35 % 2**64
    return x ^ x >> 27


def xxhash(number, data, seed):
    function = {1: XXHASH.XXH64, 2: XXHASH.XXH3_64bits_withSeed}[number]
    function.restype = ctypes.c_uint64
    return function(data, ctypes.c_size_t(len(data)), ctypes.c_uint64(seed))


def ribbon_passes(words, r, hash_):
    layers, wide = words[-1] % 256, words[-1] >> 8
    starts = words[-2 - layers:-2]
    blocks = [(s - 1 + 64 * ((s - 1) >> 15)) // 64 + 1 for s in starts]
    thresholds, code = sum(blocks) * r + wide, hash_ * GOLDEN % 2**64
    for layer, count in enumerate(starts):
        start = code * count >> 64
        level = words[thresholds + start // 4096] >> start // 128 % 32 * 2 & 3
        if layer == layers - 1 or start % 128 >= (0, 18, 42, 128)[level]:
            break
        thresholds, code = thresholds + (count + 4095) // 4096, moremur((code + GOLDEN) % 2**64)
    else:
        return False
    mixed = (code ^ code >> 32) * 0xbf58476d1ce4e5b9 % 2**64
    result = mixed * 0x94d049bb133111eb % 2**64 >> 24
    block, shift = divmod(64 * sum(blocks[:layer]) + start + 64 * (start >> 15), 64)

    def column(b, j):
        return words[b * r + min(b, wide) + j]

    def parity(j):
        window = column(block, j) | (column(block + 1, j) << 64 if shift else 0)
        return bin(window >> shift & (mixed | 1)).count("1") % 2

    return all(parity(j) == result >> j & 1 for j in range(r + (block + 1 < wide)))


def tag_of(words, code_bits, hash_, tag_bits=0):
    """Returns the count or epoch bits that a file stores for `hash_`, or None if it is absent."""
    code = hash_ * GOLDEN % 2**64 >> 64 - code_bits
    overflow, count, _ = words[-3:]
    depth = next(d for d in range(64) if count <= 192 * 2**d or d == code_bits - 8)
    width, index = code_bits + tag_bits - 7 - depth, len(words) - 3 - 2**depth
    code <<= tag_bits
    start, held = divmod(words[index + (code >> width + 7)], 4096)

    def tag_among(numbers, wanted):
        return next((n - wanted for n in numbers if 0 <= n - wanted < 2**tag_bits), None)

    if held == 0:
        return tag_among(words[index - overflow:index], code)
    header = (128 + held + 63) // 64
    page = words[start:start + header + (held * width + 63) // 64]
    bits = "".join(f"{word:064b}"[::-1] for word in page)
    sizes = [len(zeros) for zeros in bits[:128 + held].split("1")[1:]]
    bucket = (code >> width) % 128
    starts = (64 * header + width * (sum(sizes[:bucket]) + i) for i in range(sizes[bucket]))
    return tag_among((int(bits[at:at + width][::-1], 2) for at in starts), code % 2**width)


def count_of(words, code_bits, hash_):
    large = words[-1]
    end = len(words) - 1 - large - (large + 1) // 2
    tag = tag_of(words[:end], code_bits, hash_, 2)
    if tag != 3:
        return 0 if tag is None else tag + 1
    i = words[end:end + large].index(hash_ * GOLDEN % 2**64 >> 64 - code_bits)
    return (words[end + large + i // 2] >> 32 * (i % 2)) % 2**32 + 1


def epoch_of(words, code_bits, hash_):
    time, window, _ = words[-3:]
    oldest = max(time - window, 0) // -(-window // 8)
    tag = tag_of(words[:-3], code_bits, hash_, 4)
    return None if tag is None else oldest + (tag - oldest) % 16


def reader(data):
    (magic, version, hasher, kind, probes, f, bits, seed, size, of_payload,
     of_header) = struct.unpack("<8sHHBBBxQQQ8xQQ", data[:64])
    assert (magic, version) == (bytes.fromhex("89574f524d0d0a1a"), 1 + (kind > 4))
    assert (of_header, of_payload) == (xxhash(2, data[:56], 0), xxhash(2, data[64:], 0))
    assert size == len(data) - 64 == (bits + 63) // 64 * 8 + 8 * (kind == 4)
    words = struct.unpack(f"<{size // 8}Q", data[64:])
    payload = int.from_bytes(data[64:], "little")

    def passes(key):
        state = xxhash(hasher, key, seed)

        def next_index(m):
            nonlocal state
            index, state = divmod(state * m, 2**64)
            return index

        if kind > 7:
            return (count_of if kind == 8 else epoch_of)(words, f, state)
        if kind == 7:
            return tag_of(words, f, state) is not None
        if kind == 6:
            return ribbon_passes(words, f, state)
        if kind == 5:
            sector, c = 32 if probes == 16 else 64, 0xd1342543de82ef95
            s = state * c % 2**64
            picks = s | ((s ^ s >> 29) * c % 2**64 >> 3) << 64
            start = probes * sector * next_index(bits // (probes * sector))
            return all(payload >> (start + sector * i + (picks >> 8 * i) % sector) & 1
                       for i in range(probes))
        if kind < 3:
            start, m = (0, bits) if kind == 1 else (512 * next_index(bits // 512), 511)
            return all(payload >> (start + next_index(m)) & 1 for _ in range(probes))
        buckets = bits // (4 * f)
        bucket = next_index(buckets)
        fingerprint = 1 + next_index(2**f - 1)
        x = fingerprint * 0x9e3779b1 % 2**32
        x = (x ^ (x >> 16)) * 0x85ebca6b % 2**32
        return any((payload >> (4 * b + s) * f) % 2**f == fingerprint for s in range(4)
                   for b in (bucket, ((x * buckets >> 32) - bucket) % buckets))

    return passes


class Format(CommandTest):
    def test_the_documented_format_gives_the_commands_answers(self):
        cases = [("standard", "xxh3", "0.01"), ("blocked", "xxh64", "0.01"),
                 ("cuckoo", "xxh64", "0.01")]
        cases += [("sectorized", "xxh64", rate) for rate in ["0.1", "0.01", "1e-5"]]
        for kind, hasher, rate in cases:
            self.out("build", "f", "--kind", kind, "--hash", hasher, "--seed", "9", "--fp", rate,
                     stdin=lines(range(500)))
            passes = reader(self.read("f"))
            expected = [key for key in range(5000) if passes(str(key).encode())]
            self.assertEqual(self.out("query", "f", stdin=lines(range(5000))), lines(expected))

    def test_a_ribbon_of_several_layers_and_segments(self):
        for count in [0, 30, 40000]:
            self.out("build", "f", "--kind", "ribbon", "--fp", "0.05", stdin=lines(range(count)))
            passes, queries = reader(self.read("f")), range(0, 80000, 7)
            expected = [key for key in queries if passes(str(key).encode())]
            answer = self.out("query", "f", stdin=lines(queries), status=0 if count else 1)
            self.assertEqual(answer, lines(expected))

    def test_a_growing_filter_with_a_crowded_page(self):
        crowd = [key for key in range(20000)
                 if key < 900 or xxhash(1, b"%d" % key, 0) * GOLDEN % 2**64 >> 60 == 0]
        self.out("build", "f", "--kind", "growing", "--ceiling", "3000", "--fp", "0.1",
                 stdin=lines(range(2500)))
        self.out("build", "g", "--kind", "growing", stdin=lines(crowd))
        self.assertGreater(struct.unpack("<3Q", self.read("g")[-24:])[0], 1024)
        for name in "fg":
            passes = reader(self.read(name))
            expected = [key for key in range(5000) if passes(str(key).encode())]
            self.assertEqual(self.out("query", name, stdin=lines(range(5000))), lines(expected))

    def test_the_counts_and_the_epochs_of_a_file_are_as_documented(self):
        self.out("build", "f", "--kind", "counting",
                 stdin=lines(key for key in range(2000) for _ in range(key % 7)))
        self.out("build", "g", "--window-lines", "1001", stdin=lines(range(1, 5001)))
        count, epoch = reader(self.read("f")), reader(self.read("g"))
        self.assertEqual([count(b"%d" % key) for key in range(2000)],
                         [key % 7 for key in range(2000)])
        self.assertEqual([epoch(b"%d" % key) for key in range(1, 5001)],
                         [key // 126 if key >= 3906 else None for key in range(1, 5001)])


if __name__ == "__main__":
    unittest.main()
