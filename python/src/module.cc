// Defines the extension module wormhash._core and its class Filter. The type stubs in
// python/wormhash/_core.pyi declare the same members.

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "nanobind/stl/optional.h"
#include "nanobind/stl/string.h"
#include "nanobind/stl/unique_ptr.h"
#include "nanobind/stl/vector.h"
#include "wormhash/filter_options.h"
#include "wormhash/kind_traits.h"
#include "wormhash/python/src/file_lock.h"
#include "wormhash/python/src/hashing.h"
#include "wormhash/python/src/operations.h"
#include "wormhash/python/src/times.h"
#include "wormhash/python/src/values.h"
#include "wormhash/version.h"

namespace wormhash::python {
namespace {

using namespace nb::literals;
using Made = std::unique_ptr<SharedFilter>;
using Name = std::optional<std::string>;

// Converts the argument called `name` to a uint64_t. Also accepts a whole float, such as 1e6.
uint64_t CountOf(nb::handle number, const char* name) {
  return nb::cast<uint64_t>(nb::module_::import_("wormhash._inputs").attr("count")(number, name));
}

std::optional<Window> WindowOf(nb::handle window, const Name& clock) {
  if (window.is_none() && !clock) return std::nullopt;
  const nb::object parts = nb::module_::import_("wormhash._inputs").attr("window")(window, clock);
  return Window{nb::cast<uint64_t>(parts[0]), static_cast<Window::Unit>(nb::cast<int>(parts[1]))};
}

// Converts the arguments shared by Filter(), from_keys(), hash() and indices() to a FilterType and
// an Advisor. `usual` is the kind of filter to use if the arguments do not imply one.
struct Making {
  Making(double fp_rate, const Name& kind, FilterKind usual, const std::string& hash,
         nb::handle seed, nb::handle ceiling, const Name& key_type, bool trim, bool ignore_case,
         nb::handle window = nb::none(), const Name& clock = std::nullopt)
      : advisor({kNoSort, fp_rate, key_type.has_value()}) {
    FilterOptions options;
    options.hash = hash;
    options.seed = CountOf(seed, "seed");
    if (!ceiling.is_none()) options.ceiling = CountOf(ceiling, "ceiling");
    options.type = key_type;
    options.trim = trim;
    options.ignore_case = ignore_case;
    options.window = WindowOf(window, clock);
    options.kind = kind.value_or(KindName(options.ImpliedKind(usual)));
    type = Take(options.Type());
    advisor.Tell(std::string(options.CheckAllUsed().message()));
  }

  FilterType type;
  Advisor advisor;
};

void Construct(SharedFilter* self, nb::handle capacity, double fp_rate, const Name& kind,
               const std::string& hash, nb::handle seed, nb::handle ceiling, const Name& key_type,
               bool trim, bool ignore_case, nb::handle window, const Name& clock) {
  const FilterKind usual = capacity.is_none() ? FilterKind::kGrowing : FilterType().kind;
  Making making(fp_rate, kind, usual, hash, seed, ceiling, key_type, trim, ignore_case, window,
                clock);
  const FilterKind made = making.type.kind;
  if (!HasTrait(made, Trait::kGrows) && (capacity.is_none() || !HasTrait(made, Trait::kSized))) {
    const Trait lacked = capacity.is_none() ? Trait::kGrows : Trait::kSized;
    throw nb::value_error(
        absl::StrCat(CheckTrait(made, lacked).message(), "; see Filter.from_keys()").c_str());
  }
  const uint64_t keys = capacity.is_none() ? 0 : CountOf(capacity, "capacity");
  AnyFilter filter = Take(AnyFilter::ForCapacity(keys, fp_rate, making.type));
  making.advisor.Warn();
  making.advisor.watch.emplace(filter, fp_rate,
                               HasTrait(made, Trait::kGrows) ? filter.type().ceiling : keys);
  // Converting the arguments and issuing warnings ran Python code, which may have called __init__
  // on this same object.
  if (nb::inst_ready(nb::find(*self))) throw nb::type_error("this filter has been made already");
  new (self) SharedFilter(std::move(filter), std::move(making.advisor));
}

Made FromKeys(nb::handle keys, double fp_rate, const Name& kind, const std::string& hash,
              nb::handle seed, nb::handle ceiling, const Name& key_type, bool trim,
              bool ignore_case, int threads, nb::handle window) {
  CheckThreads(threads);
  Making making(fp_rate, kind, FilterType().kind, hash, seed, ceiling, key_type, trim, ignore_case,
                window);
  // A kind that grows needs no key count in advance, so its keys are inserted directly. Other kinds
  // go through BuildFrom(), which first collects the hashes in memory.
  const bool grows = HasTrait(making.type.kind, Trait::kGrows);
  AnyFilter built = grows ? Take(AnyFilter::ForRate(fp_rate, making.type))
                          : BuildFrom(keys, fp_rate, making.type, threads, making.advisor);
  Made filter = std::make_unique<SharedFilter>(std::move(built), std::move(making.advisor));
  grows ? AddKeys(*filter, keys) : filter->advisor().Warn();
  return filter;
}

// Returns ask(view), called with the filter locked and the GIL released. Then issues any warnings.
template <typename Ask>
auto Asking(const SharedFilter& self, Ask ask) {
  std::optional<std::invoke_result_t<Ask, const AnyFilterView&>> answer;
  self.Read(SharedFilter::kLong,
            [&](const AnyFilterView& view) { answer.emplace(std::invoke(ask, view)); });
  self.Warn();
  return *std::move(answer);
}

Made Copy(const SharedFilter& self) {
  AnyFilter copy = Take(Asking(self, &AnyFilterView::Clone));
  return std::make_unique<SharedFilter>(std::move(copy), Advisor(self.advisor().facts()));
}

enum class SetOperation { kUnion, kIntersection };

template <SetOperation Operation>
SharedFilter& Combine(SharedFilter& self, const SharedFilter& other) {
  constexpr bool kAddsKeys = Operation == SetOperation::kUnion;
  if (&self == &other) {
    if (kAddsKeys && HasTrait(self.type().kind, Trait::kCounts))
      self.Change(SharedFilter::kLong, [](AnyFilter& own) { Check(own.UnionWith(own)); });
    return self;
  }
  if (kAddsKeys) StartWatch(self);
  self.ChangeWith(other, [](AnyFilter& own, const AnyFilterView& view) {
    Check(kAddsKeys ? own.UnionWith(view) : own.IntersectWith(view));
  });
  other.Warn();
  if (!kAddsKeys) return self;
  self.advisor().Took(other.advisor().facts().taken_sorts);
  CheckPromise(self);
  return self;
}

template <SetOperation Operation>
Made Combined(const SharedFilter& self, const SharedFilter& other) {
  Made result = Copy(self);
  Combine<Operation>(*result, &self == &other ? *result : other);
  return result;
}

void Update(SharedFilter& self, const nb::args& batches, int threads, nb::handle counts,
            nb::handle times) {
  CheckThreads(threads);
  if (!counts.is_none() || !times.is_none()) {
    if (!counts.is_none() && !times.is_none())
      throw nb::type_error("no filter takes both counts and times");
    if (batches.size() != 1 || nb::isinstance<SharedFilter>(batches[0]))
      throw nb::type_error("counts and times go with exactly one column of keys");
    return times.is_none() ? AddKeysWithCounts(self, batches[0], counts)
                           : AddKeysAtTimes(self, batches[0], times);
  }
  for (const nb::handle keys : batches) {
    if (nb::isinstance<SharedFilter>(keys)) {
      Combine<SetOperation::kUnion>(self, nb::cast<const SharedFilter&>(keys));
    } else {
      AddKeys(self, keys, threads);
    }
  }
}

void Clear(SharedFilter& self) {
  self.Change(SharedFilter::kLong, [](AnyFilter& own) { Check(own.Clear()); });
  Advisor::Facts facts = self.advisor().facts();
  facts.taken_sorts = kNoSort;
  self.advisor().Become(facts);
}

void Shrink(SharedFilter& self, double fp_rate) {
  absl::Status paid_off;
  self.Change(SharedFilter::kLong, [&](AnyFilter& own) {
    const uint64_t bits = own.bit_count();
    const double earlier_fp_rate = own.CurrentFpRate();
    Check(own.ShrinkToFit(fp_rate));
    paid_off = CheckShrinkPaidOff(bits, earlier_fp_rate, own);
  });
  Advisor::Facts facts = self.advisor().facts();
  facts.fp_rate = fp_rate;
  self.advisor().Become(facts);
  self.advisor().Tell("shrink", std::string(paid_off.message()));
  self.advisor().Warn();
}

// Throws TypeError for an unknown keyword argument, in Python's standard wording. Polars needs that
// wording: it calls a user's function with an extra keyword, and on this error retries without it.
void RefuseKeywords(const nb::kwargs& others) {
  for (const auto& other : others) {
    throw nb::type_error(
        absl::StrCat("got an unexpected keyword argument '", nb::str(other.first).c_str(), "'")
            .c_str());
  }
}

nb::object UpdateIfNew(SharedFilter& self, nb::handle keys, std::optional<bool> nulls,
                       nb::handle times, const nb::kwargs& others) {
  RefuseKeywords(others);
  return times.is_none() ? AddKeysIfNew(self, keys, nulls)
                         : AddKeysIfNewAtTimes(self, keys, times, nulls);
}

nb::object Contains(const SharedFilter& self, nb::handle keys, int threads,
                    const nb::kwargs& others) {
  RefuseKeywords(others);
  return ContainsKeys(self, keys, threads);
}

nb::object Counts(const SharedFilter& self, nb::handle keys, const nb::kwargs& others) {
  RefuseKeywords(others);
  return CountKeys(self, keys);
}

uint64_t TimeFor(const SharedFilter& self, nb::handle time) {
  uint64_t now = 0;
  self.Read(SharedFilter::kShort, [&](const AnyFilterView& view) { now = view.now(); });
  return TimeOf(time, self.type().window, now);
}

void AdvanceTo(SharedFilter& self, nb::handle time) { self.AdvanceTo(TimeFor(self, time)); }

void ResetClock(SharedFilter& self, nb::handle time) {
  const bool is_to_present = self.follows_clock() && time.is_none();
  const uint64_t ticks = is_to_present ? 0 : TimeFor(self, time);
  self.Change(SharedFilter::kLong, [&](AnyFilter& own) {
    const SystemTime now = SystemTime::Now();
    Check(own.ResetClock(is_to_present ? now.unix_milliseconds : ticks));
    // The filter detects a jump in the system date by comparing with its last reading of the clock.
    // ResetClock() discarded that reading, so FollowClock() supplies a new one.
    if (is_to_present) Check(own.FollowClock(now));
  });
  self.Warn();
}

nb::object WindowObject(const SharedFilter& self) {
  if (!HasTrait(self.type().kind, Trait::kExpires)) return nb::none();
  const uint64_t length = self.type().window.length;
  if (self.type().window.unit == Window::kInserts)
    return nb::module_::import_("wormhash._inputs").attr("Inserts")(length);
  if (!self.type().window.counts_from_1970()) return nb::int_(length);
  return nb::module_::import_("datetime").attr("timedelta")("milliseconds"_a = length);
}

Name ClockName(const SharedFilter& self) {
  if (!self.type().window.counts_from_1970()) return std::nullopt;
  return self.follows_clock() ? "system" : "events";
}

bool Equal(const SharedFilter& self, const SharedFilter& other) {
  bool equal = true;
  if (&self != &other)
    self.ReadWith(other, [&](const AnyFilterView& a, const AnyFilterView& b) { equal = a == b; });
  return equal;
}

nb::bytes ToBytes(const SharedFilter& self) {
  const std::string bytes = Asking(self, [](const AnyFilterView& view) {
    std::string all;
    all.reserve(view.file_size());
    Check(view.Write([&](std::string_view piece) {
      all += piece;
      return absl::OkStatus();
    }));
    return all;
  });
  PyObject* const copy =
      PyBytes_FromStringAndSize(bytes.data(), static_cast<Py_ssize_t>(bytes.size()));
  if (copy == nullptr) throw nb::python_error();
  return nb::steal<nb::bytes>(copy);
}

// If a newly loaded filter expires keys by the system clock, advances it to the present. Doing so
// now makes the load itself warn if the file's time is in the future.
Made Opened(Made filter) {
  if (filter->follows_clock()) Asking(*filter, &AnyFilterView::now);
  return filter;
}

Made FromBytes(nb::handle data) {
  Py_buffer buffer;
  if (PyObject_GetBuffer(data.ptr(), &buffer, PyBUF_SIMPLE) != 0) throw nb::python_error();
  const absl::Cleanup release = [&] { PyBuffer_Release(&buffer); };
  Made filter;
  WithoutGil([&] {
    filter = std::make_unique<SharedFilter>(Take(AnyFilter::FromBytes(
        {static_cast<const char*>(buffer.buf), static_cast<size_t>(buffer.len)})));
  });
  return Opened(std::move(filter));
}

Made Load(nb::handle path, bool mmap) {
  const std::string name = PathOf(path);
  Made filter;
  WithoutGil([&] {
    filter = mmap ? std::make_unique<SharedFilter>(Take(AnyFilterView::Map(name), Doing::kLoading))
                  : std::make_unique<SharedFilter>(Take(AnyFilter::Load(name), Doing::kLoading));
  });
  return Opened(std::move(filter));
}

void Save(const SharedFilter& self, nb::handle path) {
  const std::string name = PathOf(path);
  // Raises an error if this thread is inside updating() for the same path. Skips the check if no
  // file is locked, because a destructor may save during shutdown, when the import would fail.
  if (IsAnyFileLocked())
    nb::module_::import_("wormhash._updating").attr("check_not_held")(nb::bytes(name.c_str()));
  Check(Asking(self, [&](const AnyFilterView& view) { return view.Save(name); }), Doing::kSaving);
}

std::string Describe(const SharedFilter& self) {
  const FilterType& type = self.type();
  std::string text =
      absl::StrFormat("<wormhash.Filter %s, %s", KindName(type.kind), type.hasher.name());
  if (type.hasher.seed() != 0) absl::StrAppendFormat(&text, " with seed %d", type.hasher.seed());
  self.Read(SharedFilter::kLong, [&](const AnyFilterView& view) {
    if (view.key_form() != KeyForm()) absl::StrAppend(&text, " of ", view.key_form().ToString());
    if (HasTrait(type.kind, Trait::kExpires))
      absl::StrAppend(&text, ", for ", type.window.ToString());
    absl::StrAppendFormat(&text, ": %d bytes", view.file_size());
    // Omits the estimates for a mapped filter, because computing them would read the whole file.
    if (self.is_mapped()) return;
    absl::StrAppendFormat(&text, ", about %.0f keys, false-positive rate %.2g",
                          view.EstimatedKeyCount(), view.CurrentFpRate());
  });
  return text + (self.is_mapped() ? ", mapped>" : ">");
}

std::string KeyFormName(const SharedFilter& self) {
  KeyForm form;
  self.Read(SharedFilter::kShort, [&](const AnyFilterView& view) { form = view.key_form(); });
  return form.ToString();
}

void DefineMaking(nb::class_<SharedFilter>& filter) {
  filter
      .def("__init__", Construct, "capacity"_a = nb::none(), "fp_rate"_a = 0.01, nb::kw_only(),
           "kind"_a = nb::none(), "hash"_a = "xxh64", "seed"_a = 0, "ceiling"_a = nb::none(),
           "type"_a = nb::none(), "trim"_a = false, "ignore_case"_a = false,
           "window"_a = nb::none(), "clock"_a = nb::none(),
           "Creates an empty filter for `capacity` distinct keys at the false-positive rate\n"
           "`fp_rate`.\n\n"
           "With a capacity, the default kind is 'blocked'. Without one it is 'growing', which\n"
           "stays within `fp_rate` up to `ceiling` keys (2**32 by default). `type`, `trim` and\n"
           "`ignore_case` say how text is converted to a key, and are saved with the filter.\n\n"
           "With a `window`, the kind is 'expiring', which forgets each key that long after it\n"
           "was added. A timedelta is measured by the system clock, or with clock='events' by\n"
           "the `times` that come with the keys. A plain number is measured by your own clock,\n"
           "which you move with advance_to() or with `times`.")
      .def_static("from_keys", FromKeys, "keys"_a, "fp_rate"_a = 0.01, nb::kw_only(),
                  "kind"_a = nb::none(), "hash"_a = "xxh64", "seed"_a = 0, "ceiling"_a = nb::none(),
                  "type"_a = nb::none(), "trim"_a = false, "ignore_case"_a = false, "threads"_a = 1,
                  "window"_a = nb::none(),
                  "Builds the smallest filter of its kind that holds `keys` at the\n"
                  "false-positive rate `fp_rate`.\n\n"
                  "The default kind is 'blocked'. `keys` may be any iterable or column that\n"
                  "update() accepts.\n\n"
                  "A ribbon or Bloom filter is built on up to `threads` threads. That helps\n"
                  "with long inputs and large filters. With a Bloom filter of about 2 MB, two\n"
                  "threads gain little and can be slower than one. See docs/performance.md.")
      .def_static("from_bytes", FromBytes, "data"_a,
                  "Reads and validates a filter from the bytes of to_bytes() or of a saved file.")
      .def("to_bytes", ToBytes, "The bytes that save() writes.")
      .def("save", Save, "path"_a,
           "Saves the filter atomically: `path` holds either the old file or the new one.")
      .def("copy", Copy,
           "Returns an independent copy. The copy of a memory-mapped filter is writable.")
      .def("__copy__", Copy)
      .def("__deepcopy__", [](const SharedFilter& self, nb::handle /*memo*/) { return Copy(self); })
      .def("__reduce__",
           [](const SharedFilter& self) {
             const Advisor::Facts facts = self.advisor().facts();
             return nb::make_tuple(nb::module_::import_("wormhash").attr("_unpickle"),
                                   nb::make_tuple(ToBytes(self), facts.taken_sorts, facts.fp_rate,
                                                  facts.type_was_given));
           })
      .def(
          "_restore",
          [](SharedFilter& self, unsigned taken_sorts, std::optional<double> fp_rate,
             bool type_was_given) {
            self.advisor().Become({taken_sorts, fp_rate, type_was_given});
          },
          "taken_sorts"_a, "fp_rate"_a.none(), "type_was_given"_a)
      .def("_check_promise", [](SharedFilter& self) {
        StartWatch(self);
        CheckPromise(self);
      });
}

void DefineKeys(nb::class_<SharedFilter>& filter) {
  filter.def("_add", AddKey, "key"_a.none())
      .def("_contains", ContainsKey, "key"_a.none())
      .def("_contains_quietly", ContainsKeysQuietly, "keys"_a)
      .def("add_if_new", AddKeyIfNew, "key"_a.none(),
           "Adds a key, and returns True if it was certainly not in the filter before.")
      .def("discard", RemoveKey, "key"_a.none(),
           "Undoes one add() of `key` in a cuckoo or counting filter. Returns whether the key\n"
           "was found.\n\n"
           "Discard only keys that you added. Any other key could be a false positive, and\n"
           "discarding it would then remove a different key.")
      .def("subtract", RemoveKeys, "keys"_a, nb::kw_only(), "force"_a = false,
           "counts"_a = nb::none(),
           "Undoes update() of these keys, and returns how many of them were found. With\n"
           "`counts`, returns the total that was subtracted.\n\n"
           "If so many of the keys are absent that a false positive would probably remove some\n"
           "other key, this raises ValueError and changes nothing, unless `force` is true.")
      .def("count", CountKey, "key"_a.none(),
           "Returns how many times `key` was added to a counting filter.\n\n"
           "A false positive can make the count too high. It is never too low, except that it\n"
           "stops increasing at 2**32.")
      .def("counts", Counts, "keys"_a, "others"_a,
           nb::sig("def counts(self, keys) -> numpy.ndarray"),
           "Returns count() of each key, as a NumPy array of uint64. The count of a null is 0.")
      .def("advance_to", AdvanceTo, "time"_a,
           "Advances an expiring filter's clock to `time`, unless it follows the system clock.\n\n"
           "`time` is a number, or with clock='events' any time that update() takes, such as a\n"
           "datetime. A time earlier than the filter's own changes nothing.")
      .def("reset_clock", ResetClock, "time"_a = nb::none(),
           "Corrects an expiring filter's clock by setting it to `time`, which may be earlier\n"
           "or later. Every unexpired key is then treated as if it had just been added.\n\n"
           "If the filter follows the system clock, omit `time`: the clock is set to the system's\n"
           "time.")
      .def(
          "update", Update, "keys"_a, "threads"_a = 1, "counts"_a = nb::none(),
          "times"_a = nb::none(),
          "Adds the keys of each argument: an iterable, a NumPy array, a column or table of\n"
          "pandas or Arrow, or another filter. Each row of a table is one key. Nulls are skipped.\n"
          "After an error or Ctrl-C, the keys that were already added stay in the filter.\n\n"
          "`counts` gives a counting filter a whole number to add for each key. `times` gives an\n"
          "expiring filter each key's own time. With either, an invalid row changes nothing.\n\n"
          "A Bloom filter inserts a long column on up to `threads` threads. That helps most\n"
          "if the filter is large. With a filter of about 2 MB, two threads gain little and\n"
          "can be slower than one. See docs/performance.md.")
      .def("update_if_new", UpdateIfNew, "keys"_a, nb::kw_only(), "nulls"_a = nb::none(),
           "times"_a = nb::none(), "others"_a,
           nb::sig("def update_if_new(self, keys, *, nulls=None, times=None) -> numpy.ndarray"),
           "Calls add_if_new() on each key in order, and returns the answers as a NumPy array\n"
           "of bool. `times` gives an expiring filter each key's own time.\n\n"
           "A null is not added, and its answer is the value of `nulls`. If `nulls` is\n"
           "omitted, that answer is False and a warning is issued.")
      .def("contains", Contains, "keys"_a, nb::kw_only(), "threads"_a = 1, "others"_a,
           nb::sig("def contains(self, keys, *, threads=1) -> numpy.ndarray"),
           "Whether each key may be present, as a NumPy array of bool. A null is not present.")
      .def("clear", Clear, "Removes all keys.")
      .def("shrink", Shrink, "fp_rate"_a = 0.01,
           "Makes a 'sectorized' or 'parquet' filter as small as it can be while it holds its\n"
           "keys at the false-positive rate `fp_rate`.")
      .def("__or__", Combined<SetOperation::kUnion>, nb::is_operator())
      .def("__and__", Combined<SetOperation::kIntersection>, nb::is_operator())
      .def("__ior__", Combine<SetOperation::kUnion>, nb::is_operator(), nb::rv_policy::none)
      .def("__iand__", Combine<SetOperation::kIntersection>, nb::is_operator(), nb::rv_policy::none)
      .def("__eq__", Equal, nb::is_operator());
  filter.attr("__hash__") = nb::none();
}

void DefineHashing(nb::module_& module) {
  const auto making = [](const std::string& hash, nb::handle seed, const Name& key_type, bool trim,
                         bool ignore_case) {
    return Making(0, std::nullopt, FilterType().kind, hash, seed, nb::none(), key_type, trim,
                  ignore_case);
  };
  module.def(
      "hash",
      [=](nb::handle keys, const std::string& hash, nb::handle seed, const Name& key_type,
          bool trim, bool ignore_case, const nb::kwargs& others) {
        RefuseKeywords(others);
        Making made = making(hash, seed, key_type, trim, ignore_case);
        return HashesOf(keys, made.type, made.advisor);
      },
      "keys"_a, "hash"_a = "xxh64", "seed"_a = 0, nb::kw_only(), "type"_a = nb::none(),
      "trim"_a = false, "ignore_case"_a = false, "others"_a,
      "Returns the hash that a filter with these options gives each key, as a NumPy array of\n"
      "uint64.\n\n"
      "`keys` may be any iterable or column that Filter.update() accepts. The hash of a null\n"
      "is 0.");
  module.def(
      "indices",
      [=](nb::handle keys, nb::handle size, nb::handle count, const std::string& hash,
          nb::handle seed, const Name& key_type, bool trim, bool ignore_case) {
        Making made = making(hash, seed, key_type, trim, ignore_case);
        return IndicesOf(keys, made.type, made.advisor, CountOf(size, "size"),
                         CountOf(count, "count"));
      },
      "keys"_a, "size"_a, "count"_a, nb::kw_only(), "hash"_a = "xxh64", "seed"_a = 0,
      "type"_a = nb::none(), "trim"_a = false, "ignore_case"_a = false,
      "Derives `count` indices below `size` from each key's hash, by worm hashing.\n\n"
      "Returns a NumPy array of uint64 with one row for each key. `size` must be odd. A null\n"
      "gives a row of zeros.\n\n"
      "If you use the indices to shard keys that then go into filters, give this function\n"
      "another `seed` than the filters have. Otherwise each shard's keys fall in one part of\n"
      "its filter, which then gives far too many false positives.");
}

void DefineFacts(nb::class_<SharedFilter>& filter) {
  using Self = const SharedFilter&;
  filter.def("__repr__", Describe)
      .def_prop_ro(
          "kind", [](Self self) { return KindName(self.type().kind); },
          "The kind of filter, such as 'blocked'.")
      .def_prop_ro(
          "hash", [](Self self) { return self.type().hasher.name(); },
          "The name of the hash function, such as 'xxh64'.")
      .def_prop_ro(
          "seed", [](Self self) { return self.type().hasher.seed(); }, "The hash's seed.")
      .def_prop_ro(
          "key_form", KeyFormName,
          "The type of the keys, and how text becomes one, such as 'string', 'hex, trim' or\n"
          "'int64,date'.")
      .def_prop_ro(
          "window", WindowObject,
          "How long an expiring filter remembers a key. This is a timedelta, a number in the\n"
          "units of advance_to(), or a number of inserts that prints as '1000 inserts'. It is\n"
          "None for other kinds of filter.")
      .def_prop_ro("clock", ClockName,
                   "'system' or 'events' if the window is a timedelta, and otherwise None.")
      .def_prop_ro(
          "now", [](Self self) { return Asking(self, &AnyFilterView::now); },
          "An expiring filter's current time. If its window is a timedelta, this is in\n"
          "milliseconds since 1970.")
      .def_prop_ro(
          "nbytes", [](Self self) { return Asking(self, &AnyFilterView::file_size); },
          "The size of the filter's file, in bytes.")
      .def_prop_ro(
          "estimated_count",
          [](Self self) { return Asking(self, &AnyFilterView::EstimatedKeyCount); },
          "An estimate of the number of distinct keys. May read the whole filter.")
      .def_prop_ro(
          "current_fp_rate", [](Self self) { return Asking(self, &AnyFilterView::CurrentFpRate); },
          "The probability that an absent key is now reported as present. May read the whole\n"
          "filter.");
}

}  // namespace
}  // namespace wormhash::python

NB_MODULE(_core, module) {  // NOLINT
  namespace nb = nanobind;
  namespace python = wormhash::python;
  using namespace nb::literals;
  python::RequireGil();
  // Turns off nanobind's leak report, because a daemon thread may still hold a filter at exit.
  nb::set_leak_warnings(false);
  python::RegisterErrors();
  python::ImportValueTypes();
  python::SharedFilter::GuardForks();
  module.attr("FilterWarning") = nb::borrow(python::WarningClass());
  module.def(
      "traits",
      [](const std::string& kind) {
        const nb::object names = nb::cast(TraitNames(python::Take(wormhash::KindNamed(kind))));
        return nb::steal(PyFrozenSet_New(names.ptr()));
      },
      "kind"_a,
      "Returns the abilities of a kind of filter, as a set of names such as 'erases' and\n"
      "'unites'.");
  nb::class_<python::SharedFilter> filter(
      module, "Filter", nb::is_final(), nb::is_weak_referenceable(),
      nb::type_slots(python::FastSlots()),
      "A compact, approximate set of keys, such as a Bloom filter. It cannot list its keys.\n\n"
      "`key in filter` is never False for a key that was added, but is occasionally True for\n"
      "a key that was not (a false positive). Threads may share a filter.");
  python::DefineMaking(filter);
  python::DefineKeys(filter);
  python::DefineFacts(filter);
  python::DefineHashing(module);
  python::DefineFileLock(module);
  filter.attr("__module__") = "wormhash";
  module.def("load", python::Load, "path"_a, "mmap"_a = false,
             "Loads a filter file saved by wormhash from Python, C++, C or the command line.\n\n"
             "With `mmap=True`, the file is memory-mapped. The filter then opens at once, is\n"
             "read-only, and shares its memory with every process that maps the file. Its data is\n"
             "not checked for damage, and the file must not be overwritten in place.");
  module.attr("__version__") = wormhash::LinkedVersion();
  module.def("kernels", wormhash::KernelsInUse,
             "Returns the SIMD instruction set that batch calls use on this machine: 'avx512',\n"
             "'avx2', 'neon' or 'portable'.");
}
