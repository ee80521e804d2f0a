// Keys that are Python objects. They are copied into columns, so that hashing needs no
// GIL, and nothing that Python does meanwhile can change them.

#include <cstring>
#include <string>
#include <vector>

#include "python/src/sources.h"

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
  explicit Gatherer(TakeColumn take) : take_(take) {}

  void Add(PyObject* key) {
    if (TryAdd(key)) return;
    const nb::object plain =
        nb::module_::import_("wormhash._inputs").attr("plain_key")(nb::borrow(key));
    if (!TryAdd(plain.ptr())) throw nb::type_error("a key's __index__ must give an int");
  }

  void Flush() {
    if (rows_ == 0) return;
    const bool has_offsets = sort_ == kText || sort_ == kBytes;
    const Column::Layout layout = has_offsets        ? Column::kOffsets
                                  : sort_ == kFloats ? Column::kFloating
                                  : sort_ == kLarge  ? Column::kUnsigned
                                                     : Column::kSigned;
    // Emptied first, so that a failure does not give these rows again.
    const Column column{layout,
                        8,
                        words_.data() + (has_offsets ? 0 : 1),
                        std::exchange(rows_, 0),
                        sort_ == kText,
                        {text_.data(), std::exchange(used_, 0)},
                        std::exchange(has_nulls_, false) ? validity_.data() : nullptr};
    sort_ = kNulls;
    take_(column);
  }

 private:
  // Small integers go with either the negative ones or those from 2^63 up.
  enum Sort { kNulls, kText, kBytes, kFloats, kSmall, kNegative, kLarge };
  static constexpr size_t kEnoughText = 1 << 20;

  bool TryAdd(PyObject* key) {
    if (PyUnicode_Check(key)) {
      Py_ssize_t size = PyUnicode_GET_LENGTH(key);
      const char* text = PyUnicode_IS_COMPACT_ASCII(key)
                             ? static_cast<const char*>(PyUnicode_DATA(key))
                             : PyUnicode_AsUTF8AndSize(key, &size);
      if (text == nullptr) throw nb::python_error();
      AddString(kText, key, text, static_cast<size_t>(size));
    } else if (PyLong_Check(key)) {
      AddInteger(key);
    } else if (PyBytes_Check(key)) {
      AddString(kBytes, key, PyBytes_AS_STRING(key), static_cast<size_t>(PyBytes_GET_SIZE(key)));
    } else if (key == Py_None) {
      AddNull();
    } else if (PyFloat_Check(key)) {
      const double number = PyFloat_AS_DOUBLE(key);
      uint64_t word;
      std::memcpy(&word, &number, 8);
      Become(kFloats);
      Append(word);
    } else {
      return false;
    }
    return true;
  }

  void Become(Sort sort) {
    if (sort == sort_ || (sort == kSmall && sort_ > kSmall)) return;
    if (sort_ != kNulls && !(sort_ == kSmall && sort > kSmall)) Flush();
    sort_ = sort;
  }

  void Append(uint64_t word) {
    if (++rows_ >= words_.size()) words_.resize(2 * rows_);
    words_[rows_] = word;
    if (rows_ == kCopiedRows || used_ > kEnoughText) Flush();
  }

  void AddString(Sort sort, PyObject* key, const char* text, size_t size) {
    nb::object kept;
    if (sort != sort_) {
      kept = nb::borrow(key);  // During a flush, another thread may take it from its list.
      Become(sort);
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

  TakeColumn take_;
  Sort sort_ = kNulls;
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
  for (Py_ssize_t i = 0; i < PySequence_Fast_GET_SIZE(all); ++i) {
    PyObject** const items = PySequence_Fast_ITEMS(all);
    if (i + kAhead < PySequence_Fast_GET_SIZE(all)) {
      __builtin_prefetch(items[i + kAhead]);
      __builtin_prefetch(reinterpret_cast<char*>(items[i + kAhead]) + 64);  // A string's text.
    }
    gatherer.Add(items[i]);
  }
}

}  // namespace

void ReadKey(nb::handle key, TakeColumn take) {
  Gatherer gatherer(take);
  gatherer.Add(key.ptr());
  gatherer.Flush();
}

void ReadObjects(nb::handle keys, TakeColumn take) {
  Gatherer gatherer(take);
  try {
    GatherAll(keys, gatherer);
  } catch (const std::exception&) {
    // An iterator cannot give its keys again.
    gatherer.Flush();
    throw;
  }
  gatherer.Flush();
}

}  // namespace wormhash::python
