// Keys that are Python objects. They are copied into columns, so that hashing needs no
// GIL, and nothing that Python does meanwhile can change them.

#include <cmath>
#include <cstring>
#include <string>
#include <vector>

#include "wormhash/python/src/cpython.h"
#include "wormhash/python/src/sources.h"

namespace wormhash::python {
namespace {

// Most keys are short, and two copies that overlap then take less time than a call.
void CopyText(const char* text, size_t size, char* out) {
  if (size < 8 || size > 16) return static_cast<void>(std::memcpy(out, text, size));
  std::memcpy(out, text, 8);
  std::memcpy(out + size - 8, text + size - 8, 8);
}

// Gathers a run of keys of one type, and gives it on when it is full or the type changes.
class Gatherer {
 public:
  explicit Gatherer(TakePiece take) : take_(take) {}

  void Add(PyObject* key) {
    if (!TryAdd(key)) AddUnusual(key);
  }

  // A NaN is held back until a later key shows whether it is a null among strings.
  void AddAndGive(PyObject* key, TakeAlone take_alone) {
    if (rows_ == 0 && take_alone(key)) {
      has_strings_ = has_strings_ || !PyLong_CheckExact(key);
      return CheckSignals();
    }
    Add(key);
    if (!HoldsOnlyNans()) Flush();
  }

  // This and Flush() stay out of line, which keeps the loop over the usual keys small.
  [[gnu::noinline]] void AddUnusual(PyObject* key) {
    // Importing lets other threads run, and one of them may take the key from its list.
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
    // The run is emptied first, so that a failure does not give these rows again.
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
  // What the keys of the current run are. Small integers go with either the negative ones or those
  // from 2^63 up.
  enum Run { kNulls, kTextRun, kBytesRun, kUuidRun, kFloatRun, kSmall, kNegative, kLarge };
  static constexpr Sort kSortOfRun[] = {kNoSort, kText,     kBytes,    kUuids,
                                        kFloats, kIntegers, kIntegers, kIntegers};
  static constexpr size_t kEnoughText = 1 << 20;

  bool TryAdd(PyObject* key) {
    // Under the stable ABI, a check for the exact type saves a call.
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

  // The NaNs that came before the first string turn out to be nulls too.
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
    // The row counts only once it has room, because a failure is followed by a flush.
    if (rows_ + 1 >= words_.size()) words_.resize(2 * rows_ + 2);
    words_[++rows_] = word;
    if (rows_ == kCopiedRows || used_ > kEnoughText) Flush();
  }

  void AddString(Run run, PyObject* key, const char* text, size_t size) {
    nb::object kept;
    if (run != run_) {
      kept = nb::borrow(key);  // During a flush, another thread may take it from its list.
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
  bool has_strings_ = false;  // In any run so far.
  size_t rows_ = 0;
  std::vector<uint64_t> words_ = {0};  // A 0, and then each row's number or the end of its text.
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
  // A list may change during any flush, so it is asked afresh for each key.
  for (Py_ssize_t i = 0; i < Py_SIZE(all); ++i) {
    if (i + kAhead < Py_SIZE(all)) {
      const auto* const later = reinterpret_cast<const char*>(ItemOf(all, i + kAhead));
      __builtin_prefetch(later);
      __builtin_prefetch(later + 64);  // A string's text follows its header.
    }
    gatherer.Add(ItemOf(all, i));
  }
}

// Returns whether the iterable is a collection, which has all its keys before the first is read.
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
    // An iterator cannot give its keys again.
    gatherer.Flush();
    throw;
  }
  gatherer.Flush();
}

}  // namespace wormhash::python
