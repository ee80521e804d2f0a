#include "python/src/operations.h"

#include <chrono>
#include <memory>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "nanobind/ndarray.h"
#include "python/src/sources.h"
#include "wormhash/filter_builder.h"

namespace wormhash::python {
namespace {

SharedFilter::Length LengthOf(const Column& column) {
  return column.rows < kFewKeys ? SharedFilter::kShort : SharedFilter::kLong;
}

void AddColumn(SharedFilter& filter, KeyMaker& maker, const Column& column) {
  filter.Change(LengthOf(column),
                [&](AnyFilter& own) { Check(own.InsertColumn(maker.KeysOf(column))); });
}

void AddColumnIfNew(SharedFilter& filter, KeyMaker& maker, const Column& column, bool* are_new) {
  filter.Change(LengthOf(column), [&](AnyFilter& own) {
    Take(own.InsertColumnIfNew(maker.KeysOf(column), Answers::Bools({are_new, column.rows})));
  });
}

void QueryColumn(const SharedFilter& filter, KeyMaker& maker, const Column& column, bool* answers) {
  filter.Read(LengthOf(column), [&](const AnyFilterView& view) {
    Take(view.MayContainColumn(maker.KeysOf(column), Answers::Bools({answers, column.rows})));
  });
}

// ask(filter, maker, column, answers) is one of the two above.
template <typename Filter, typename Ask>
bool AskOne(Filter& filter, nb::handle key, Ask ask) {
  KeyMaker maker(filter.type());
  bool answer = false;
  ReadKey(key, [&](const Column& column) { ask(filter, maker, column, &answer); });
  return answer;
}

template <typename Filter, typename Ask>
nb::object AskMany(Filter& filter, nb::handle keys, Ask ask) {
  using Mask = std::vector<uint8_t>;
  KeyMaker maker(filter.type());
  auto mask = std::make_unique<Mask>();
  const Py_ssize_t hint = PyList_CheckExact(keys.ptr()) ? PyList_GET_SIZE(keys.ptr()) : 0;
  mask->reserve(static_cast<size_t>(hint) + 1);
  ReadKeys(keys, [&](const Column& column) {
    CheckSignals();
    mask->resize(mask->size() + column.rows);
    ask(filter, maker, column, reinterpret_cast<bool*>(mask->data() + mask->size() - column.rows));
  });
  const nb::capsule owner(mask.get(),
                          [](void* owned) noexcept { delete static_cast<Mask*>(owned); });
  Mask& answers = *mask.release();
  return nb::cast(
      nb::ndarray<nb::numpy, bool, nb::ndim<1>>(answers.data(), {answers.size()}, owner));
}

// Calls take(column) on each piece. An interrupt comes after a piece, not before, since
// an iterator could not give those keys again.
void ReadUntilInterrupted(nb::handle keys, TakeColumn take) {
  ReadKeys(keys, [&](const Column& column) {
    take(column);
    CheckSignals();
  });
}

// A cuckoo filter stores each copy of a key and has room for few, so as in one run of
// the command, a repeat counts once.
void AddDistinctKeys(SharedFilter& filter, KeyMaker& maker, nb::handle keys) {
  absl::flat_hash_set<uint64_t> seen;
  std::vector<uint64_t> hashes;
  ReadUntilInterrupted(keys, [&](const Column& column) {
    filter.Change(LengthOf(column), [&](AnyFilter& own) {
      hashes.resize(column.rows);
      Check(own.hasher().HashColumn(maker.KeysOf(column), absl::MakeSpan(hashes)));
      size_t count = 0;
      for (size_t row = 0; row < column.rows; ++row) {
        if (column.IsValid(row) && seen.insert(hashes[row]).second) hashes[count++] = hashes[row];
      }
      Check(own.InsertHashBatch({hashes.data(), count}));
    });
  });
}

// Gives use(key) if the key is a str, bytes or int that needs no conversion, and else -1.
template <typename Use>
int WithUsualKey(const KeyMaker& maker, PyObject* key, Use use) {
  if (PyUnicode_CheckExact(key) && maker.takes_strings_as_they_are()) {
    Py_ssize_t size = PyUnicode_GET_LENGTH(key);
    const char* text = PyUnicode_IS_COMPACT_ASCII(key)
                           ? static_cast<const char*>(PyUnicode_DATA(key))
                           : PyUnicode_AsUTF8AndSize(key, &size);
    if (text != nullptr) return use(std::string_view(text, static_cast<size_t>(size)));
    PyErr_Clear();
  } else if (PyLong_CheckExact(key) && maker.takes_integers_as_they_are()) {
    int overflow = 0;
    const int64_t number = PyLong_AsLongLongAndOverflow(key, &overflow);
    if (overflow == 0) return use(number);
  } else if (PyBytes_CheckExact(key) && maker.takes_strings_as_they_are()) {
    return use(
        std::string_view(PyBytes_AS_STRING(key), static_cast<size_t>(PyBytes_GET_SIZE(key))));
  }
  return -1;
}

SharedFilter* FilterOf(PyObject* self) {
  return nb::inst_ready(self) ? nb::inst_ptr<SharedFilter>(self) : nullptr;
}

int FastContains(PyObject* self, PyObject* key) {
  const SharedFilter* filter = FilterOf(self);
  if (const AnyFilterView* view = filter == nullptr ? nullptr : filter->ViewIfIdle()) {
    const int answer = WithUsualKey(filter->key_maker(), key,
                                    [&](auto usual) { return int{view->MayContain(usual)}; });
    if (answer >= 0) return answer;
  }
  const nb::object answer = nb::steal(PyObject_CallMethod(self, "_contains", "(O)", key));
  return answer.is_valid() ? int{answer.ptr() == Py_True} : -1;
}

PyObject* FastAdd(PyObject* self, PyObject* key) {
  SharedFilter* filter = FilterOf(self);
  if (AnyFilter* own = filter == nullptr ? nullptr : filter->FilterIfIdle()) {
    // A failed insert has changed nothing, and fails again below with its exception.
    if (WithUsualKey(filter->key_maker(), key,
                     [&](auto usual) { return int{own->Insert(usual).ok()}; }) == 1)
      Py_RETURN_NONE;
  }
  return PyObject_CallMethod(self, "_add", "(O)", key);
}

}  // namespace

void AddKey(SharedFilter& filter, nb::handle key) {
  KeyMaker maker(filter.type());
  ReadKey(key, [&](const Column& column) { AddColumn(filter, maker, column); });
}

bool AddKeyIfNew(SharedFilter& filter, nb::handle key) {
  return AskOne(filter, key, AddColumnIfNew);
}

bool ContainsKey(const SharedFilter& filter, nb::handle key) {
  return AskOne(filter, key, QueryColumn);
}

bool RemoveKey(SharedFilter& filter, nb::handle key) {
  return AskOne(filter, key,
                [](SharedFilter& shared, KeyMaker& maker, const Column& column, bool* was_there) {
                  shared.Change(SharedFilter::kShort, [&](AnyFilter& own) {
                    uint64_t hash = 0;
                    Check(own.hasher().HashColumn(maker.KeysOf(column), {&hash, 1}));
                    *was_there = column.IsValid(0) && Take(own.EraseHash(hash));
                  });
                });
}

void AddKeys(SharedFilter& filter, nb::handle keys) {
  // So that no key is taken from an iterator for a filter that cannot have it.
  filter.Change(SharedFilter::kShort, [](AnyFilter& own) { Check(own.InsertHashBatch({})); });
  KeyMaker maker(filter.type());
  if (filter.type().kind == FilterKind::kCuckoo) return AddDistinctKeys(filter, maker, keys);
  ReadUntilInterrupted(keys, [&](const Column& column) { AddColumn(filter, maker, column); });
}

nb::object AddKeysIfNew(SharedFilter& filter, nb::handle keys) {
  return AskMany(filter, keys, AddColumnIfNew);
}

nb::object ContainsKeys(const SharedFilter& filter, nb::handle keys) {
  return AskMany(filter, keys, QueryColumn);
}

AnyFilter BuildFrom(nb::handle keys, double fp_rate, const FilterType& type, int threads) {
  // A rate that this kind cannot give should fail before the keys are read.
  Take(FilterBuilder<AnyFilter>(type).Build(fp_rate));
  FilterBuilder<AnyFilter> builder(type);
  KeyMaker maker(type);
  ReadUntilInterrupted(keys, [&](const Column& column) {
    const auto add = [&] { Check(builder.AddColumn(maker.KeysOf(column))); };
    LengthOf(column) == SharedFilter::kShort ? add() : WithoutGil(add);
  });

  // Only the main thread handles signals.
  const nb::module_ threading = nb::module_::import_("threading");
  const bool is_main = threading.attr("current_thread")().is(threading.attr("main_thread")());
  BuildOptions options;
  options.threads = threads;
  options.progress = [&, due = std::chrono::steady_clock::now()](double /*done*/) mutable {
    if (!is_main || std::chrono::steady_clock::now() < due) return true;
    due = std::chrono::steady_clock::now() + std::chrono::milliseconds(50);
    const nb::gil_scoped_acquire gil;
    return PyErr_Occurred() == nullptr && PyErr_CheckSignals() == 0;
  };
  absl::StatusOr<AnyFilter> built;
  WithoutGil([&] { built = std::move(builder).Build(fp_rate, options); });
  if (PyErr_Occurred() != nullptr) throw nb::python_error();
  return Take(std::move(built));
}

const PyType_Slot* FastSlots() {
  static PyMethodDef methods[] = {
      {"add", FastAdd, METH_O,
       "add($self, key, /)\n--\n\nAdds a str, bytes, int, float or UUID. None is not added."},
      {}};
  static const PyType_Slot kSlots[] = {
      {Py_sq_contains, reinterpret_cast<void*>(FastContains)}, {Py_tp_methods, methods}, {}};
  return kSlots;
}

}  // namespace wormhash::python
