#include "wormhash/python/src/hashing.h"

#include <nanobind/ndarray.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

#include "wormhash/python/src/key_maker.h"
#include "wormhash/python/src/sources.h"

namespace wormhash::python {
namespace {

// Builds a NumPy array with `count` words for each key. Reads `keys` in batches, and calls
// `write(column, room)` for each batch, where `room` is the batch's zero-filled part of the array.
// The array's shape is (rows,) if `dimensions` is 1, and (rows, count) if `dimensions` is 2.
template <typename Write>
nb::object ForEachKey(nb::handle keys, const FilterType& type, Advisor& advisor, size_t count,
                      size_t dimensions, Write write) {
  // The number of keys is not known in advance, so the array must grow. It uses realloc(), which
  // can grow a large block without copying it.
  std::unique_ptr<uint64_t, decltype(&std::free)> words(nullptr, std::free);
  const auto make_room = [&](size_t rows) {
    void* const grown = count != 0 && rows > SIZE_MAX / 16 / count
                            ? nullptr
                            : std::realloc(words.get(), 8 * rows * count + 8);
    if (grown == nullptr) throw std::bad_alloc();
    static_cast<void>(words.release());  // NOLINT(bugprone-unused-return-value): realloc() took it.
    words.reset(static_cast<uint64_t*>(grown));
  };
  make_room(0);
  size_t rows = 0;
  KeyMaker maker(type.hasher, advisor, KeyMaker::kHash);
  ReadKeys(keys, [&](const Piece& piece) {
    CheckSignals();
    const auto work = [&] {
      make_room(rows + piece.values.rows());
      const absl::Span<uint64_t> room(words.get() + rows * count, piece.values.rows() * count);
      std::fill(room.begin(), room.end(), 0);
      Check(write(maker.KeysOf(piece, type.key_form.For(piece.values, type.hasher)), room));
    };
    piece.values.rows() < kFewKeys ? work() : WithoutGil(work);
    maker.Note(piece);
    rows += piece.values.rows();
  });
  advisor.Warn();
  const nb::capsule owner(words.get(), [](void* owned) noexcept { std::free(owned); });
  const size_t shape[] = {rows, count};
  return nb::cast(nb::ndarray<nb::numpy, uint64_t>(words.release(), dimensions, shape, owner));
}

}  // namespace

nb::object HashesOf(nb::handle keys, const FilterType& type, Advisor& advisor) {
  return ForEachKey(keys, type, advisor, 1, 1, [&](const KeyColumn& column, auto room) {
    return type.hasher.HashColumn(column, room);
  });
}

nb::object IndicesOf(nb::handle keys, const FilterType& type, Advisor& advisor, uint64_t size,
                     size_t count) {
  const auto write = [&](const KeyColumn& column, absl::Span<uint64_t> room) {
    return type.hasher.IndexColumn(column, size, count, room);
  };
  // Validates `size` on an empty column first, so that an error consumes no keys from an iterator.
  Check(write(KeyColumn::OfHashes({}), {}));
  return ForEachKey(keys, type, advisor, count, 2, write);
}

}  // namespace wormhash::python
