// Reads keys that are Python objects. The keys are copied into columns, so that they can be hashed
// without the GIL and Python code cannot change them in the meantime.

#include <cmath>
#include <cstring>
#include <string>
#include <vector>

#include "wormhash/python/src/cpython.h"
#include "wormhash/python/src/sources.h"

namespace wormhash::python {
namespace {

// Works like memcpy(). Most keys are short, and for 8 to 16 bytes two overlapping 8-byte copies are
// faster than a call to memcpy().
void CopyText(const char* text, size_t size, char* out) {
  if (size < 8 || size > 16) return static_cast<void>(std::memcpy(out, text, size));
  std::memcpy(out, text, 8);
  std::memcpy(out + size - 8, text + size - 8, 8);
}

// Buffers a run of consecutive keys of the same type. Passes the run to `take` as one Piece when
// the buffer is full or the type changes.
class Gatherer {
 public:
  explicit Gatherer(TakePiece take) : take_(take) {}

  void Add(PyObject* key) {
    if (!TryAdd(key)) AddUnusual(key);
  }

  // Processes `key` at once, through `take_alone` if possible, or else as a Piece. Only a NaN is
  // buffered, until a later key shows whether the NaN is a float or marks a missing string.
  void AddAndGive(PyObject* key, TakeAlone take_alone) {
    if (rows_ == 0 && take_alone(key)) {
      has_strings_ = has_strings_ || !PyLong_CheckExact(key);
      return CheckSignals();
    }
    Add(key);
    if (!HoldsOnlyNans()) Flush();
  }

  // Adds a key of a less common type, which Python code converts first. This function and Flush()
  // are not inlined, which keeps the loop over the common types small.
  [[gnu::noinline]] void AddUnusual(PyObject* key) {
    // Holds a reference to `key`, because the import lets other threads run, and one of them could
    // remove the key from its list and free it.
    const nb::object kept = nb::borrow(key);
    const nb::object plain = nb::module_::import_("wormhash._inputs").attr("plain_key")(kept);
    if (PyTuple_Check(plain.ptr())) {
      PyObject* const bytes = ItemOf(plain.ptr(), 0);
      if (!PyBytes_Check(bytes)) throw nb::type_error("a UUID's `bytes` must be bytes");
      return AddBytes(kUuidRun, bytes);
    }
    if (!TryAdd(plain.ptr())) throw nb::type_error("a key's __index__ must give an int");
  }

  [[gnu::noinline]] void Flush() {
    if (rows_ == 0) return;
    const unsigned sort = HoldsOnlyNans() ? kNoSort : kSortOfRun[run_];
    // Empties the buffer before calling `take_`, so that if it throws, a later Flush() does not
    // pass the same rows again.
    const size_t rows = std::exchange(rows_, 0);
    const std::string_view text(text_.data(), std::exchange(used_, 0));
    const Run run = std::exchange(run_, kNulls);
    const KeyColumn values =
        run >= kTextRun && run <= kUuidRun
            ? KeyColumn::OfStrings(text, absl::MakeConstSpan(words_.data(), rows + 1))
            : NumbersAt(run == kFloatRun ? 'f'
                        : run == kLarge  ? 'u'
                                         : 'i',
                        8, &words_[1], rows);
    Piece piece{values.WithValidity(std::exchange(has_nulls_, false) ? validity_.data() : nullptr),
                sort};
    if (sort == kFloats) piece.floats = {&words_[1], sizeof(double)};
    take_(piece);
  }

 private:
  // The type of the buffered keys. Integers are kNegative, kSmall (0 to 2^63 - 1) or kLarge. kSmall
  // fits both int64_t and uint64_t, so it can share a buffer with either of the other two.
  enum Run { kNulls, kTextRun, kBytesRun, kUuidRun, kFloatRun, kSmall, kNegative, kLarge };
  static constexpr Sort kSortOfRun[] = {kNoSort, kText,     kBytes,    kUuids,
                                        kFloats, kIntegers, kIntegers, kIntegers};
  static constexpr size_t kEnoughText = 1 << 20;

  bool TryAdd(PyObject* key) {
    // Tests for exact types first, because under the stable ABI a subclass test costs a call.
    if (PyUnicode_CheckExact(key) || (!PyLong_CheckExact(key) && PyUnicode_Check(key))) {
      const std::string_view text = TextOf(key);
      if (text.data() == nullptr) throw nb::python_error();
      AddString(kTextRun, key, text.data(), text.size());
    } else if (PyLong_CheckExact(key) || PyLong_Check(key)) {
      AddInteger(key);
    } else if (PyBytes_Check(key)) {
      AddBytes(kBytesRun, key);
    } else if (key == Py_None) {
      AddNull();
    } else if (PyFloat_Check(key)) {
      AddFloat(PyFloat_AsDouble(key));
    } else {
      return false;
    }
    return true;
  }

  void Become(Run run) {
    if (run == run_ || (run == kSmall && run_ > kSmall)) return;
    if (run_ != kNulls && !(run_ == kSmall && run > kSmall)) Flush();
    run_ = run;
  }

  // pandas marks a missing string with NaN, so among strings a NaN is a null and not a key.
  void AddFloat(double number) {
    if (has_strings_ && std::isnan(number)) return AddNull();
    uint64_t word;
    std::memcpy(&word, &number, 8);
    Become(kFloatRun);
    Append(word);
  }

  bool HoldsOnlyNans() const {
    for (size_t row = 0; run_ == kFloatRun && row < rows_; ++row) {
      double number;
      std::memcpy(&number, &words_[row + 1], 8);
      if (!std::isnan(number) && (!has_nulls_ || (validity_[row / 8] >> row % 8 & 1) != 0))
        return false;
    }
    return run_ == kFloatRun;
  }

  // Records that the input has strings. If the buffer holds only NaNs when the first string
  // arrives, they marked missing strings, so they are changed to nulls.
  void StartStrings() {
    if (std::exchange(has_strings_, true) || !HoldsOnlyNans()) return;
    run_ = kNulls;
    for (size_t rows = std::exchange(rows_, 0); rows > 0; --rows) AddNull();
  }

  void AddBytes(Run run, PyObject* key) {
    const std::string_view bytes = BytesOf(key);
    AddString(run, key, bytes.data(), bytes.size());
  }

  void Append(uint64_t word) {
    // Resizes before incrementing `rows_`, because Flush() still runs if the resize throws.
    if (rows_ + 1 >= words_.size()) words_.resize(2 * rows_ + 2);
    words_[++rows_] = word;
    if (rows_ == kCopiedRows || used_ > kEnoughText) Flush();
  }

  void AddString(Run run, PyObject* key, const char* text, size_t size) {
    nb::object kept;
    if (run != run_) {
      // Keeps `key` alive, because another thread could remove it from its list during a flush.
      kept = nb::borrow(key);
      StartStrings();
      Become(run);
    }
    if (used_ + size > text_.size()) text_.resize(used_ + size + std::min(used_, kEnoughText));
    CopyText(text, size, text_.data() + used_);
    Append(used_ += size);
  }

  void AddInteger(PyObject* key) {
    int overflow = 0;
    auto word = static_cast<uint64_t>(PyLong_AsLongLongAndOverflow(key, &overflow));
    if (overflow > 0) word = PyLong_AsUnsignedLongLong(key);
    if (overflow < 0 || (overflow > 0 && PyErr_Occurred() != nullptr)) {
      PyErr_Clear();
      throw nb::value_error("an integer key must fit in 64 bits; give a larger one as bytes");
    }
    Become(word >> 63 == 0 ? kSmall : overflow > 0 ? kLarge : kNegative);
    Append(word);
  }

  void AddNull() {
    if (!std::exchange(has_nulls_, true)) validity_.assign(kCopiedRows / 8, 0xff);
    validity_[rows_ / 8] &= static_cast<uint8_t>(~(1U << rows_ % 8));
    Append(used_);
  }

  TakePiece take_;
  Run run_ = kNulls;
  bool has_strings_ = false;  // True if any key so far, in any run, was a string.
  size_t rows_ = 0;
  // A leading 0, and then one word for each row: a number, or a string's end offset in `text_`.
  std::vector<uint64_t> words_ = {0};
  std::string text_;
  size_t used_ = 0;
  bool has_nulls_ = false;
  std::vector<uint8_t> validity_;
};

[[gnu::flatten]] void GatherAll(nb::handle keys, Gatherer& gatherer) {
  PyObject* const all = keys.ptr();
  if (!PyList_CheckExact(all) && !PyTuple_CheckExact(all)) {
    for (const nb::handle key : keys) gatherer.Add(key.ptr());
    return;
  }
  constexpr Py_ssize_t kAhead = 24;
  // Python code may change the list during a flush, so its size and items are reread each time.
  for (Py_ssize_t i = 0; i < Py_SIZE(all); ++i) {
    if (i + kAhead < Py_SIZE(all)) {
      const auto* const later = reinterpret_cast<const char*>(ItemOf(all, i + kAhead));
      __builtin_prefetch(later);
      __builtin_prefetch(later + 64);  // A str's characters follow its object header.
    }
    gatherer.Add(ItemOf(all, i));
  }
}

// Returns true if `keys` is a built-in collection such as a list or a set, whose keys all exist
// already. An iterator, in contrast, may produce its keys over time.
bool HoldsItsKeys(nb::handle keys) {
  PyObject* const all = keys.ptr();
  return PyList_CheckExact(all) || PyTuple_CheckExact(all) || PyAnySet_CheckExact(all) ||
         PyDict_CheckExact(all) || PyDictKeys_Check(all) || PyDictValues_Check(all) ||
         PyRange_Check(all);
}

}  // namespace

void ReadKey(nb::handle key, TakePiece take) {
  Gatherer gatherer(take);
  gatherer.Add(key.ptr());
  gatherer.Flush();
}

void ReadObjects(nb::handle keys, TakePiece take, const TakeAlone* take_alone) {
  Gatherer gatherer(take);
  try {
    if (take_alone == nullptr || HoldsItsKeys(keys)) {
      GatherAll(keys, gatherer);
    } else {
      for (const nb::handle key : keys) gatherer.AddAndGive(key.ptr(), *take_alone);
    }
  } catch (const std::exception&) {
    // Passes on the keys that were read before the error, because an iterator cannot repeat them.
    gatherer.Flush();
    throw;
  }
  gatherer.Flush();
}

}  // namespace wormhash::python
