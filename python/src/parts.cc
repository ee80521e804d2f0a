#include "wormhash/python/src/parts.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "wormhash/python/src/runtime.h"
#include "wormhash/python/src/stack.h"

namespace wormhash::python {
namespace {

// Each part takes a few stack frames, as Joiner explains, so their number needs a limit.
constexpr size_t kMostParts = 1024;
// A thread's stack may be too small even for that number. After kUncheckedParts parts, a Joiner
// stops if less than kSpareStack bytes are left for the calls that hash and store the keys.
constexpr size_t kUncheckedParts = 8;
constexpr size_t kSpareStack = 128 << 10;

// A piece is valid only while its reader waits for it to be taken, and each column is cut into
// pieces at its own rows. So a Joiner reads column i + 1 from inside the call that takes a piece of
// column i, and asks only for that piece's rows. The innermost call then has a piece of every
// column.
class Joiner {
 public:
  Joiner(size_t parts, ReadPart read, TakePiece take) : parts_(parts), read_(read), take_(take) {}

  void Join(size_t first, size_t rows) {
    if (pieces_.size() == parts_) return TakeJoined(first, rows);
    if (pieces_.size() >= kUncheckedParts && StackLeft() < kSpareStack) RefuseWidth();
    size_t next = first;
    read_(pieces_.size(), first, rows, [&](const Piece& piece) {
      if (piece.sort == kParts) RefuseNestedParts();
      if (piece.values.rows() > first + rows - next) RefuseLength();
      pieces_.push_back(piece);
      starts_.push_back(next);
      Join(next, piece.values.rows());
      pieces_.pop_back();
      starts_.pop_back();
      next += piece.values.rows();
    });
    if (next != first + rows) RefuseLength();
  }

 private:
  [[noreturn]] static void RefuseLength() {
    throw nb::value_error("the columns of a table of keys differ in length");
  }

  [[noreturn]] void RefuseWidth() const {
    throw nb::value_error(absl::StrCat("a key of ", parts_,
                                       " parts or columns needs a larger stack than this thread "
                                       "has; call threading.stack_size(8 << 20) before you start "
                                       "the thread, or use fewer columns")
                              .c_str());
  }

  void TakeJoined(size_t first, size_t rows) {
    columns_.clear();
    for (size_t i = 0; i < parts_; ++i) {
      const unsigned sort = pieces_[i].sort;
      const Content content = sort == kUuids   ? Content::kUuids
                              : sort == kBytes ? Content::kBinary
                                               : Content::kText;
      columns_.push_back(pieces_[i].values.Slice(first - starts_[i], rows).WithContent(content));
    }
    Piece joined{KeyColumn::OfParts(columns_), kParts};
    joined.parts = pieces_;
    take_(joined);
  }

  const size_t parts_;
  const ReadPart read_;
  const TakePiece take_;
  // The present piece of each column so far, and the row at which each starts.
  std::vector<Piece> pieces_;
  std::vector<size_t> starts_;
  std::vector<KeyColumn> columns_;
};

}  // namespace

void JoinParts(size_t parts, size_t rows, ReadPart read, TakePiece take) {
  if (parts == 0 || parts > kMostParts) {
    throw nb::value_error(
        absl::StrCat("a key has from 1 to ", kMostParts, " parts or columns, and this has ", parts)
            .c_str());
  }
  if (parts == 1) return read(0, 0, rows, take);
  // A wide table is read in fewer rows at a time, because every column may need a copy of them.
  const size_t step = std::max<size_t>(2 * kRowsInPlace / parts, 4096);
  Joiner joiner(parts, read, take);
  for (size_t first = 0; first < rows; first += step)
    joiner.Join(first, std::min(step, rows - first));
}

void RefuseNestedParts() {
  throw nb::type_error("a part of a key cannot have parts of its own; flatten the key");
}

}  // namespace wormhash::python
