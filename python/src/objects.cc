// Reads keys that are Python objects. The keys are copied into columns, so that they can be hashed
// without the GIL and Python code cannot change them in the meantime.

#include <cmath>
#include <cstring>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "wormhash/key_form.h"
#include "wormhash/python/src/cpython.h"
#include "wormhash/python/src/parts.h"
#include "wormhash/python/src/sources.h"
#include "wormhash/python/src/values.h"

namespace wormhash::python {
namespace {

// Works like memcpy(). Most keys are short, and for 8 to 16 bytes two overlapping 8-byte copies are
// faster than a call to memcpy().
void CopyText(const char* text, size_t size, char* out) {
  if (size < 8 || size > 16) return static_cast<void>(std::memcpy(out, text, size));
  std::memcpy(out, text, 8);
  std::memcpy(out + size - 8, text + size - 8, 8);
}

// Returns a part of a tuple in a form that cannot change while it waits in a buffer, as a bytearray
// could. The result is a tuple only if Plain() has made it one.
nb::object FrozenPart(PyObject* part) {
  if (PyUnicode_Check(part) || PyLong_Check(part) || PyFloat_Check(part) || PyBytes_Check(part) ||
      part == Py_None || IsDate(part) || IsDatetime(part) || IsDecimal(part))
    return nb::borrow(part);
  if (PyTuple_Check(part)) RefuseNestedParts();
  return Plain(part);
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
      nans_are_nulls_ = nans_are_nulls_ || !PyLong_CheckExact(key);
      return CheckSignals();
    }
    Add(key);
    if (!HoldsOnlyNans()) Flush();
  }

  // Calls `fill`, and then passes on the keys that it has added. If `fill` throws, still passes on
  // the keys from before the error, because an iterator cannot repeat them.
  template <typename Fill>
  void FillAndFlush(Fill fill) {
    try {
      fill();
    } catch (const std::exception&) {
      Flush();
      throw;
    }
    Flush();
  }

  // This function and AddUnusual() are not inlined, which keeps the loop over the common types
  // small.
  [[gnu::noinline]] void Flush() {
    if (rows_ == 0) return;
    if (run_ == kTupleRun) return FlushTuples();
    const unsigned sort = HoldsOnlyNans() ? kNoSort : kSortOfRun[run_];
    // Empties the buffer before calling `take_`, so that if it throws, a later Flush() does not
    // pass the same rows again.
    const size_t rows = std::exchange(rows_, 0);
    const std::string_view text(text_.data(), std::exchange(used_, 0));
    const Run run = std::exchange(run_, kNulls);
    const KeyColumn values =
        run >= kTextRun && run <= kDecimalRun
            ? KeyColumn::OfStrings(text, absl::MakeConstSpan(words_.data(), rows + 1))
            : NumberTypeOf(run).ColumnAt(&words_[1], rows);
    Piece piece{values.WithValidity(std::exchange(has_nulls_, false) ? validity_.data() : nullptr),
                sort};
    if (sort == kFloats) piece.floats = {&words_[1], sizeof(double)};
    if (sort == kDecimals) piece.values = Take(decimals_->ParseColumn(piece.values));
    take_(piece);
  }

 private:
  // The type of the buffered keys. Integers are kNegative, kSmall (0 to 2^63 - 1) or kLarge. kSmall
  // fits both int64_t and uint64_t, so it can share a buffer with either of the other two. Decimals
  // and wider integers are buffered as text, and dates as milliseconds.
  enum Run {
    kNulls,
    kTextRun,
    kBytesRun,
    kUuidRun,
    kDecimalRun,
    kTupleRun,
    kDateRun,
    kTimestampRun,
    kFloatRun,
    kSmall,
    kNegative,
    kLarge
  };
  static constexpr Sort kSortOfRun[] = {kNoSort, kText,  kBytes,  kUuids,    kDecimals, kParts,
                                        kTimes,  kTimes, kFloats, kIntegers, kIntegers, kIntegers};
  static constexpr size_t kEnoughText = 1 << 20;
  static constexpr size_t kEnoughParts = 1 << 14;

  NumberType NumberTypeOf(Run run) const {
    if (run == kDateRun || run == kTimestampRun) return {run == kDateRun ? 'D' : 'M', 8, unit_};
    return {run == kFloatRun ? 'f' : run == kLarge ? 'u' : 'i', 8};
  }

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

  [[gnu::noinline]] void AddUnusual(PyObject* key) {
    // Keeps `key` alive, because the calls below may run Python code that removes it from its list.
    const nb::object kept = nb::borrow(key);
    if (PyTuple_Check(key)) return AddTuple(key);
    if (!TryAddValue(key)) AddPlain(Plain(key).ptr());
  }

  bool TryAddValue(PyObject* key) {
    if (IsDate(key)) {
      AddDate(DaysOf(key));
    } else if (IsDatetime(key)) {
      AddTimestamp(MicrosecondsOf(key), TimeUnit::kMicroseconds);
    } else if (IsDecimal(key)) {
      AddDecimal(nb::str(nb::handle(key)));
    } else {
      return false;
    }
    return true;
  }

  // Adds a result of Plain() or of FrozenPart().
  void AddPlain(PyObject* plain) {
    if (TryAdd(plain) || TryAddValue(plain)) return;
    const std::string_view name = TextOf(ItemOf(plain, 0));
    PyObject* const value = ItemOf(plain, 1);
    if (name == "uuid") return AddBytes(kUuidRun, value);
    if (name == "parts") return AddTuple(value);
    const NumberType type = TimeTypeNamed(name);
    const auto count = nb::cast<int64_t>(nb::handle(value));
    type.letter == 'D' ? AddDate(count) : AddTimestamp(count, type.unit);
  }

  void AddDate(int64_t days) {
    StartNansAsNulls();
    Become(kDateRun);
    Append(static_cast<uint64_t>(days * 24 * 3600 * 1000));
  }

  void AddTimestamp(int64_t ticks, TimeUnit unit) {
    StartNansAsNulls();
    if (run_ == kTimestampRun && unit != unit_) Flush();
    Become(kTimestampRun);
    unit_ = unit;
    Append(static_cast<uint64_t>(ticks));
  }

  // Adds the number that `digits`, a str, spells. pandas takes Decimal("NaN") for a missing value.
  void AddDecimal(const nb::object& digits) {
    const std::string_view text = TextOf(digits.ptr());
    if (text.data() == nullptr) throw nb::python_error();
    if (text.find("NaN") != text.npos) return AddNull();
    if (!decimals_) decimals_ = std::make_unique<KeyParser>(KeyForm{KeyForm::kDecimal});
    // Checks the number now, so that an error does not take the buffered keys with it.
    CheckKey(decimals_->Parse({&text, 1}).status());
    if (run_ >= kSmall) MakeIntegersDecimals();
    AddString(kDecimalRun, digits.ptr(), text.data(), text.size());
  }

  // An empty filter records the type of its first piece. So integers share a piece with the
  // decimals around them, and the filter records decimals if there is one in that piece.
  void MakeIntegersDecimals() {
    StartNansAsNulls();
    // Nothing may fail once some of the words have become offsets, so this makes room first.
    constexpr size_t kLongestInteger = 20;
    text_.reserve(kLongestInteger * rows_);
    text_.clear();
    for (size_t row = 1; row <= rows_; ++row) {
      const uint64_t word = words_[row];
      run_ == kNegative ? absl::StrAppend(&text_, static_cast<int64_t>(word))
                        : absl::StrAppend(&text_, word);
      words_[row] = text_.size();
    }
    used_ = text_.size();
    run_ = kDecimalRun;
  }

  void AddTuple(PyObject* key) {
    const auto parts = static_cast<size_t>(Py_SIZE(key));
    if (run_ != kTupleRun || parts != parts_) {
      StartNansAsNulls();
      Flush();
      run_ = kTupleRun;
      parts_ = parts;
    }
    for (Py_ssize_t i = 0; i < Py_SIZE(key); ++i) items_.push_back(FrozenPart(ItemOf(key, i)));
    ++rows_;
    if (items_.size() >= kEnoughParts) Flush();
  }

  // Reads each part of the buffered tuples as a column, with a Gatherer of its own.
  void FlushTuples() {
    const std::vector<nb::object> items = std::exchange(items_, {});
    run_ = kNulls;
    const auto read_part = [&](size_t part, size_t first, size_t rows, TakePiece take_part) {
      Gatherer column(take_part);
      column.FillAndFlush([&] {
        for (size_t row = first; row < first + rows; ++row)
          column.AddPlain(items[row * parts_ + part].ptr());
      });
    };
    JoinParts(parts_, std::exchange(rows_, 0), read_part, take_);
  }

  void Become(Run run) {
    if (run == run_ || (run == kSmall && run_ > kSmall)) return;
    if (run_ != kNulls && !(run_ == kSmall && run > kSmall)) Flush();
    run_ = run;
  }

  // pandas marks a missing string or other object with NaN. Among those, a NaN is therefore a null.
  void AddFloat(double number) {
    if (nans_are_nulls_ && std::isnan(number)) return AddNull();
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

  // Records that the input has a key that is no plain number. If the buffer holds only NaNs when
  // the first such key arrives, they marked missing keys, so they are changed to nulls.
  void StartNansAsNulls() {
    if (std::exchange(nans_are_nulls_, true) || !HoldsOnlyNans()) return;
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
      StartNansAsNulls();
      Become(run);
    }
    if (used_ + size > text_.size()) text_.resize(used_ + size + std::min(used_, kEnoughText));
    CopyText(text, size, text_.data() + used_);
    Append(used_ += size);
  }

  void AddInteger(PyObject* key) {
    if (run_ == kDecimalRun) return AddAsDecimal(key);
    int overflow = 0;
    auto word = static_cast<uint64_t>(PyLong_AsLongLongAndOverflow(key, &overflow));
    if (overflow > 0) word = PyLong_AsUnsignedLongLong(key);
    if (overflow < 0 || (overflow > 0 && PyErr_Occurred() != nullptr)) {
      PyErr_Clear();
      return AddAsDecimal(key);
    }
    Become(word >> 63 == 0 ? kSmall : overflow > 0 ? kLarge : kNegative);
    Append(word);
  }

  [[gnu::noinline]] void AddAsDecimal(PyObject* key) {
    // Calls the methods of int itself, because a subclass such as IntEnum may print as a name.
    const nb::object kept = nb::borrow(key);
    const nb::handle type(reinterpret_cast<PyObject*>(&PyLong_Type));
    if (nb::cast<size_t>(type.attr("bit_length")(kept)) > 128)
      throw nb::value_error("an integer key must fit in 128 bits; give a larger one as bytes");
    AddDecimal(type.attr("__repr__")(kept));
  }

  [[gnu::noinline]] void AddNullTuple() {
    items_.resize(items_.size() + parts_, nb::none());
    if (++rows_ == kCopiedRows) Flush();
  }

  void AddNull() {
    if (run_ == kTupleRun) return AddNullTuple();
    if (!std::exchange(has_nulls_, true)) validity_.assign(kCopiedRows / 8, 0xff);
    validity_[rows_ / 8] &= static_cast<uint8_t>(~(1U << rows_ % 8));
    Append(used_);
  }

  TakePiece take_;
  Run run_ = kNulls;
  bool nans_are_nulls_ = false;
  size_t rows_ = 0;
  // A leading 0, and then one word for each row: a number, or a string's end offset in `text_`.
  std::vector<uint64_t> words_ = {0};
  std::string text_;
  size_t used_ = 0;
  bool has_nulls_ = false;
  std::vector<uint8_t> validity_;
  TimeUnit unit_ = TimeUnit::kSeconds;
  std::unique_ptr<KeyParser> decimals_;
  // A run of tuples is buffered here and not in `words_`. Each row has `parts_` items.
  std::vector<nb::object> items_;
  size_t parts_ = 0;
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
  gatherer.FillAndFlush([&] {
    if (take_alone == nullptr || HoldsItsKeys(keys)) return GatherAll(keys, gatherer);
    for (const nb::handle key : keys) gatherer.AddAndGive(key.ptr(), *take_alone);
  });
}

}  // namespace wormhash::python
