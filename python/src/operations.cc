#include "wormhash/python/src/operations.h"

#include <algorithm>
#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "nanobind/ndarray.h"
#include "nanobind/stl/string.h"
#include "nanobind/stl/vector.h"
#include "wormhash/filter_builder.h"
#include "wormhash/insertion.h"
#include "wormhash/kind_traits.h"
#include "wormhash/parallel_inserter.h"
#include "wormhash/python/src/cpython.h"
#include "wormhash/python/src/hashed_keys.h"
#include "wormhash/python/src/key_maker.h"
#include "wormhash/python/src/sources.h"
#include "wormhash/python/src/times.h"
#include "wormhash/removal.h"

namespace wormhash::python {
namespace {

SharedFilter::Length LengthOf(uint64_t rows) {
  return rows < kFewKeys ? SharedFilter::kShort : SharedFilter::kLong;
}

SharedFilter::Length LengthOf(const Piece& piece) { return LengthOf(piece.values.rows()); }

using CountArray = nb::ndarray<const uint64_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// Converts the argument `counts` to an array that no other Python code can reach.
CountArray CountsOf(nb::handle counts) {
  return nb::cast<CountArray>(nb::module_::import_("wormhash._inputs").attr("counts")(counts));
}

// Returns `answers` as a NumPy array of `Answer`, which then owns them.
template <typename Answer, typename Vector>
nb::object ToNumPy(std::unique_ptr<Vector> answers) {
  const nb::capsule owner(answers.get(),
                          [](void* owned) noexcept { delete static_cast<Vector*>(owned); });
  Vector& owned = *answers.release();
  return nb::cast(nb::ndarray<nb::numpy, Answer, nb::ndim<1>>(owned.data(), {owned.size()}, owner));
}

// Throws TypeError if a counting filter is given a mapping such as a Counter. Iterating over the
// mapping would yield each key once, and silently lose its counts.
void RefuseMappingForCounts(const SharedFilter& filter, nb::handle keys) {
  if (!HasTrait(filter.type().kind, Trait::kCounts) ||
      !nb::isinstance(keys, nb::module_::import_("collections.abc").attr("Mapping")))
    return;
  throw nb::type_error(
      "a counting filter does not take a mapping; pass mapping.keys() for each key once, and "
      "counts=mapping.values() too for its counts");
}

// If `key` is a str, bytes or int that needs no conversion by `parser`, calls `use` with the key's
// C++ value and Python type, and returns the result. Otherwise returns -1.
template <typename Use>
int WithUsualKey(const KeyParser& parser, PyObject* key, Use use) {
  if (PyUnicode_CheckExact(key) && parser.keeps_strings()) {
    if (const std::string_view text = TextOf(key); text.data() != nullptr) return use(text, kText);
    PyErr_Clear();
  } else if (PyLong_CheckExact(key) && parser.keeps_integers()) {
    int overflow = 0;
    const int64_t number = PyLong_AsLongLongAndOverflow(key, &overflow);
    if (overflow == 0) return use(number, kIntegers);
  } else if (PyBytes_CheckExact(key) && parser.keeps_strings()) {
    return use(BytesOf(key), kBytes);
  }
  return -1;
}

// TryContains(), TryAdd() and TryAddIfNew() are the fast paths for a single key. Each returns its
// answer as 0 or 1, or -1 if the caller must use the general path. A failed insert also returns -1
// and changes nothing. The general path then retries the insert and reports the error.

int TryContains(const SharedFilter& filter, PyObject* key) {
  const AnyFilterView* const view = filter.ViewIfIdle();
  if (view == nullptr) return -1;
  return WithUsualKey(filter.parser(), key, [&](auto usual, Sort sort) {
    if (!filter.advisor().IsQuietAbout(sort)) return -1;
    if (view->MayContain(usual)) return 1;
    return filter.IsSpellingDue(KeyColumn::Of(absl::MakeConstSpan(&usual, 1))) ? -1 : 0;
  });
}

int TryAdd(SharedFilter& filter, PyObject* key) {
  AnyFilter* const own = filter.FilterIfIdle();
  if (own == nullptr) return -1;
  return WithUsualKey(filter.parser(), key, [&](auto usual, Sort sort) {
    return filter.advisor().CountQuietly(sort) && own->Insert(usual).ok() ? 1 : -1;
  });
}

int TryAddIfNew(SharedFilter& filter, PyObject* key) {
  AnyFilter* const own = filter.FilterIfIdle();
  if (own == nullptr) return -1;
  return WithUsualKey(filter.parser(), key, [&](auto usual, Sort sort) {
    Advisor& advisor = filter.advisor();
    if (!advisor.IsQuietAbout(sort) ||
        filter.IsSpellingDue(KeyColumn::Of(absl::MakeConstSpan(&usual, 1))) ||
        !advisor.CountQuietly(sort))
      return -1;
    const absl::StatusOr<bool> is_new = own->InsertIfNew(usual);
    return is_new.ok() ? int{*is_new} : -1;
  });
}

// The state of one call to a Filter method that takes keys. Finish() issues the call's warnings.
class Call {
 public:
  Call(const SharedFilter& filter, KeyMaker::Purpose purpose)
      : filter_(filter), maker_(filter.type().hasher, filter.advisor(), purpose) {}

  // Starts a call that changes `filter`. Throws if the filter is read-only or lacks the trait
  // `needed`. Checking now means that such an error consumes no keys from an iterator.
  Call(SharedFilter& filter, KeyMaker::Purpose purpose, Trait needed,
       std::optional<bool> nulls_are_new = std::nullopt)
      : Call(std::as_const(filter), purpose) {
    filter.CheckChangeable();
    Check(CheckTrait(filter.type().kind, needed));
    changed_ = &filter;
    maker_.SetNullsAreNew(nulls_are_new);
    if (purpose != KeyMaker::kAsk) StartWatch(filter);
  }

  // Lets AddToStream() and Ask() use up to `threads` threads for a piece with many keys.
  Call& On(int threads) {
    CheckThreads(threads);
    threads_ = threads;
    return *this;
  }

  void Add(const Piece& piece) {
    Change(piece, [&](AnyFilter& own, const KeyColumn& keys) {
      Check(own.InsertColumn(keys));
      return keys.rows();
    });
  }

  // Works like Add(), for the pieces of one stream of keys. The pieces share `insertion_`, which
  // skips repeated keys if the filter is a cuckoo filter.
  void AddToStream(const Piece& piece) {
    Change(piece, [&](AnyFilter& own, const KeyColumn& keys) {
      if (!insertion_) insertion_.emplace(own);
      Check(insertion_->InsertColumn(keys, threads_));
      return keys.rows();
    });
  }

  void AddIfNew(const Piece& piece, bool* are_new) {
    Change(piece, [&](AnyFilter& own, const KeyColumn& keys) {
      const size_t added =
          Take(own.InsertColumnIfNew(keys, Answers::Bools({are_new, keys.rows()})));
      maker_.AnswerNulls(keys, are_new);
      return added;
    });
  }

  // Erases the key in `piece`, which must have exactly one row.
  void Remove(const Piece& piece, bool* was_there) {
    Change(piece, [&](AnyFilter& own, const KeyColumn& key) {
      *was_there = Take(own.EraseColumn(key)) != 0;
      return size_t{0};
    });
  }

  void Ask(const Piece& piece, bool* answers) {
    const size_t rows = piece.values.rows();
    Read(piece, [&](const AnyFilterView& view, const KeyColumn& keys) {
      Take(MayContainOnThreads(view, keys, {answers, rows}, threads_));
      if (!maker_.other_keys()) return;
      const auto others = std::make_unique<bool[]>(rows);
      Take(view.MayContainColumn(*maker_.other_keys(), Answers::Bools({others.get(), rows})));
      std::transform(answers, answers + rows, others.get(), answers, std::logical_or<>());
    });
  }

  void Gather(const Piece& piece, Removal& removal) {
    Read(piece, [&](const AnyFilterView& /*view*/, const KeyColumn& keys) {
      Check(removal.AddColumn(keys));
    });
  }

  // Reads and hashes all of `keys`, of which there should be `rows`. Changes nothing.
  HashedKeys HashAll(nb::handle keys, size_t rows) {
    HashedKeys hashed(rows);
    ReadKeys(keys, [&](const Piece& piece) {
      CheckSignals();
      filter_.Read(LengthOf(piece), [&](const AnyFilterView& view) {
        const KeyForm form = hashed.form() ? *hashed.form() : filter_.KeyFormFor(piece.values);
        hashed.Add(WatchedKeysOf(piece, form), form, view.hasher());
      });
      Note(piece);
    });
    return hashed;
  }

  // Inserts each of `keys` with its count or time. If `are_new` is given, sets it as AddIfNew()
  // does.
  void AddAll(const HashedKeys& keys, absl::Span<const uint64_t> numbers, bool* are_new = nullptr) {
    const KeyColumn column = keys.column();
    changed_->Change(LengthOf(column.rows()), [&](AnyFilter& own) {
      keys.InsertInto(own, [&] {
        if (are_new == nullptr) return own.InsertColumn(column, numbers);
        return own.InsertColumnIfNew(column, numbers, Answers::Bools({are_new, column.rows()}))
            .status();
      });
      if (are_new != nullptr) maker_.AnswerNulls(column, are_new);
    });
    maker_.NoteDroppedNulls();
    CountAdded(column.rows());
  }

  void Count(const Piece& piece, uint64_t* counts) {
    const size_t rows = piece.values.rows();
    Read(piece, [&](const AnyFilterView& view, const KeyColumn& keys) {
      Check(view.CountColumn(keys, {counts, rows}));
      if (!maker_.other_keys()) return;
      // Each key is counted in a second form too, such as 1 for 1.0. The two forms can be
      // identical, so this takes the larger count and not the sum.
      std::vector<uint64_t> others(rows);
      Check(view.CountColumn(*maker_.other_keys(), absl::MakeSpan(others)));
      for (size_t i = 0; i < rows; ++i) counts[i] = std::max(counts[i], others[i]);
    });
  }

  // Returns true if the filter expires keys by a clock, so that each key from an iterator must be
  // processed as soon as it is read. A filter that expires keys after N inserts needs no such care.
  bool takes_keys_as_they_come() const {
    const FilterType& type = filter_.type();
    return HasTrait(type.kind, Trait::kExpires) && type.window.unit != Window::kInserts;
  }

  // Stops Finish() from issuing warnings. They stay queued in the advisor for the caller to take.
  Call& Quietly() {
    warns_ = false;
    return *this;
  }

  void Finish() {
    if (warns_) is_due_ ? CheckPromise(*changed_) : filter_.Warn();
  }

 private:
  // Converts `piece` to keys, and checks whether the filter holds them as another type, such as 1
  // for "1". Skips the check if queries already try a second type (`maker_.other_keys()`).
  KeyColumn WatchedKeysOf(const Piece& piece, const KeyForm& form) {
    const KeyColumn keys = maker_.KeysOf(piece, form);
    if (watches_spelling_ && !maker_.other_keys()) other_spelling_ = filter_.WatchSpelling(keys);
    return keys;
  }

  KeyColumn WatchedKeysOf(const Piece& piece) {
    return WatchedKeysOf(piece, filter_.KeyFormFor(piece.values));
  }

  void Note(const Piece& piece) {
    maker_.Note(piece);
    if (!other_spelling_) return;
    filter_.advisor().Tell(
        "spelling",
        absl::StrCat(
            other_spelling_->ToString(),
            "; convert them, or build the filter with a type=, which its file then records"));
    other_spelling_.reset();
  }

  template <typename Work>
  void Read(const Piece& piece, Work read) {
    filter_.Read(LengthOf(piece),
                 [&](const AnyFilterView& view) { read(view, WatchedKeysOf(piece)); });
    Note(piece);
  }

  // Calls change(filter, keys) with the keys of `piece`. `change` must return an upper bound on the
  // number of keys that it added.
  template <typename Work>
  void Change(const Piece& piece, Work change) {
    size_t added = 0;
    changed_->Change(LengthOf(piece),
                     [&](AnyFilter& own) { added = change(own, WatchedKeysOf(piece)); });
    Note(piece);
    CountAdded(added);
  }

  void CountAdded(size_t added) {
    std::optional<PromiseWatch>& watch = filter_.advisor().watch;
    is_due_ = watch && watch->Count(added);
  }

  const SharedFilter& filter_;
  SharedFilter* changed_ = nullptr;
  KeyMaker maker_;
  const bool watches_spelling_ = filter_.advisor().MayHoldAnySort();
  std::optional<OtherSpelling> other_spelling_;
  int threads_ = 1;
  bool warns_ = true;
  bool is_due_ = false;
  std::optional<Insertion> insertion_;
};

template <typename Answer>
Answer AskOne(Call call, nb::handle key, void (Call::*ask)(const Piece&, Answer*)) {
  Answer answer{};
  ReadKey(key, [&](const Piece& piece) { (call.*ask)(piece, &answer); });
  call.Finish();
  return answer;
}

// Calls `ask` on each piece of `keys`, and returns the answers as a NumPy array. If keys must be
// processed one at a time, first offers each to the fast path `try_alone`, where -1 means declined.
template <typename Answer>
nb::object AskMany(
    Call call, nb::handle keys, void (Call::*ask)(const Piece&, Answer*),
    absl::FunctionRef<int(PyObject*)> try_alone = [](PyObject* /*key*/) { return -1; }) {
  using Mask = std::vector<std::conditional_t<std::is_same_v<Answer, bool>, uint8_t, Answer>>;
  auto mask = std::make_unique<Mask>();
  const Py_ssize_t hint = PyList_CheckExact(keys.ptr()) ? Py_SIZE(keys.ptr()) : 0;
  mask->reserve(static_cast<size_t>(hint) + 1);
  const auto answer_alone = [&](PyObject* key) {
    const int answer = try_alone(key);
    if (answer >= 0) mask->push_back(static_cast<uint8_t>(answer));
    return answer >= 0;
  };
  const TakeAlone take_alone = answer_alone;
  ReadKeys(
      keys,
      [&](const Piece& piece) {
        CheckSignals();
        const size_t earlier = mask->size();
        mask->resize(earlier + piece.values.rows());
        (call.*ask)(piece, reinterpret_cast<Answer*>(mask->data() + earlier));
      },
      call.takes_keys_as_they_come() ? &take_alone : nullptr);
  call.Finish();
  return ToNumPy<Answer>(std::move(mask));
}

// Calls take(piece) on each piece of `keys`. Checks for Ctrl-C after each piece and not before it,
// so that keys already consumed from an iterator are not lost.
void ReadUntilInterrupted(nb::handle keys, TakePiece take, const TakeAlone* take_alone = nullptr) {
  ReadKeys(
      keys,
      [&](const Piece& piece) {
        take(piece);
        CheckSignals();
      },
      take_alone);
}

// Erasing an absent key that is a false positive removes some other key. Warns once that has
// probably happened, judging by the totals of all calls so far. The check runs each time the total
// of absent keys reaches a new power of two, starting at 16.
void TallyErases(SharedFilter& filter, uint64_t keys, uint64_t missed) {
  Advisor& advisor = filter.advisor();
  const uint64_t all = advisor.erases += keys;
  const uint64_t earlier = std::exchange(advisor.missed_erases, advisor.missed_erases + missed);
  const uint64_t absent = earlier + missed;
  if (absent < 16 || (absent ^ earlier) <= earlier) return;
  absl::Status safe;
  filter.Read(SharedFilter::kLong,
              [&](const AnyFilterView& view) { safe = CheckErasesAreSafe(view, all, absent); });
  if (!safe.ok())
    advisor.Tell("erases",
                 absl::StrCat("in the calls of discard() and subtract() so far, ", safe.message()));
  filter.Warn();
}

SharedFilter* FilterOf(PyObject* self) {
  return nb::inst_ready(self) ? nb::inst_ptr<SharedFilter>(self) : nullptr;
}

int FastContains(PyObject* self, PyObject* key) {
  const SharedFilter* filter = FilterOf(self);
  if (const int answer = filter == nullptr ? -1 : TryContains(*filter, key); answer >= 0)
    return answer;
  const nb::object answer = nb::steal(PyObject_CallMethod(self, "_contains", "(O)", key));
  return answer.is_valid() ? int{answer.ptr() == Py_True} : -1;
}

PyObject* FastAdd(PyObject* self, PyObject* key) {
  SharedFilter* filter = FilterOf(self);
  if (filter != nullptr && TryAdd(*filter, key) == 1) Py_RETURN_NONE;
  return PyObject_CallMethod(self, "_add", "(O)", key);
}

}  // namespace

void CheckThreads(int threads) {
  if (threads < 1) throw nb::value_error("threads must be at least 1");
}

void StartWatch(SharedFilter& filter) {
  if (filter.advisor().watch) return;
  const std::optional<double> fp_rate = filter.advisor().facts().fp_rate;
  std::optional<PromiseWatch> watch;
  // Delays the first overfill check until one key has been inserted for every 512 bits, which is a
  // few per cent of the filter's capacity.
  filter.Read(SharedFilter::kLong, [&](const AnyFilterView& view) {
    watch.emplace(view, fp_rate, view.bit_count() / 512);
  });
  filter.advisor().watch = std::move(watch);
}

void CheckPromise(SharedFilter& filter) {
  Advisor& advisor = filter.advisor();
  // The overfill check runs without the GIL, while other threads may update `advisor.watch`. So the
  // check works on a copy of the watch.
  if (std::optional<PromiseWatch> watch = advisor.watch) {
    std::optional<Overfill> overfill;
    filter.Read(SharedFilter::kLong,
                [&](const AnyFilterView& /*view*/) { overfill = watch->Check(); });
    advisor.watch = std::move(watch);
    if (overfill && overfill->is_crowded) {
      advisor.Tell("overfill", "the filter " + overfill->ToString());
    } else if (overfill) {
      const bool was_inferred = !advisor.facts().fp_rate && !overfill->is_ceiling;
      advisor.Tell("overfill", absl::StrCat("the filter ", overfill->ToString(),
                                            was_inferred ? " (inferred from its shape)" : "",
                                            "; build it again with a larger ",
                                            overfill->is_ceiling ? "ceiling" : "capacity"));
    }
  }
  filter.Warn();
}

void AddKey(SharedFilter& filter, nb::handle key) {
  Call call(filter, KeyMaker::kInsert, Trait::kInserts);
  ReadKey(key, [&](const Piece& piece) { call.Add(piece); });
  call.Finish();
}

bool AddKeyIfNew(SharedFilter& filter, nb::handle key) {
  if (const int is_new = TryAddIfNew(filter, key.ptr()); is_new >= 0) return is_new != 0;
  return AskOne({filter, KeyMaker::kInsertIfNew, Trait::kInsertsIfNew}, key, &Call::AddIfNew);
}

bool ContainsKey(const SharedFilter& filter, nb::handle key) {
  return AskOne({filter, KeyMaker::kAsk}, key, &Call::Ask);
}

bool RemoveKey(SharedFilter& filter, nb::handle key) {
  const bool was_there = AskOne({filter, KeyMaker::kAsk, Trait::kErases}, key, &Call::Remove);
  TallyErases(filter, 1, was_there ? 0 : 1);
  return was_there;
}

uint64_t CountKey(const SharedFilter& filter, nb::handle key) {
  return AskOne({filter, KeyMaker::kAsk}, key, &Call::Count);
}

nb::object CountKeys(const SharedFilter& filter, nb::handle keys) {
  Check(CheckTrait(filter.type().kind, Trait::kCounts));
  return AskMany({filter, KeyMaker::kAsk}, keys, &Call::Count);
}

uint64_t RemoveKeys(SharedFilter& filter, nb::handle keys, bool force, nb::handle counts) {
  const bool has_counts = !counts.is_none();
  Call call(filter, KeyMaker::kAsk, has_counts ? Trait::kCounts : Trait::kErases);
  Removal removal(filter.type());
  if (has_counts) {
    const CountArray numbers = CountsOf(counts);
    const HashedKeys hashed = call.HashAll(keys, numbers.size());
    WithoutGil([&] {
      Check(removal.AddColumnWithCounts(hashed.column(), {numbers.data(), numbers.size()}));
    });
  } else {
    RefuseMappingForCounts(filter, keys);
    ReadUntilInterrupted(keys, [&](const Piece& piece) { call.Gather(piece, removal); });
  }
  call.Finish();
  uint64_t found = 0;
  filter.Change(LengthOf(removal.size()), [&](AnyFilter& own) {
    if (const absl::Status safe = force ? absl::OkStatus() : removal.CheckSafeFor(own);
        !safe.ok()) {
      Check(absl::IsResourceExhausted(safe)
                ? safe
                : absl::InvalidArgumentError(absl::StrCat("nothing was changed: ", safe.message(),
                                                          ", or pass force=True")));
    }
    found = Take(removal.EraseFrom(own));
  });
  // The tally would take one absent key with a large count for many absent keys.
  if (!force && !has_counts) TallyErases(filter, removal.size(), removal.size() - found);
  return found;
}

void AddKeys(SharedFilter& filter, nb::handle keys, int threads) {
  RefuseMappingForCounts(filter, keys);
  Call call(filter, KeyMaker::kInsert, Trait::kInserts);
  call.On(threads);
  const auto add_alone = [&](PyObject* key) { return TryAdd(filter, key) == 1; };
  const TakeAlone take_alone = add_alone;
  ReadUntilInterrupted(
      keys, [&](const Piece& piece) { call.AddToStream(piece); },
      call.takes_keys_as_they_come() ? &take_alone : nullptr);
  call.Finish();
}

nb::object AddKeysIfNew(SharedFilter& filter, nb::handle keys, std::optional<bool> nulls) {
  return AskMany({filter, KeyMaker::kInsertIfNew, Trait::kInsertsIfNew, nulls}, keys,
                 &Call::AddIfNew, [&](PyObject* key) { return TryAddIfNew(filter, key); });
}

void AddKeysWithCounts(SharedFilter& filter, nb::handle keys, nb::handle counts) {
  Call call(filter, KeyMaker::kInsert, Trait::kCounts);
  const CountArray numbers = CountsOf(counts);
  call.AddAll(call.HashAll(keys, numbers.size()), {numbers.data(), numbers.size()});
  call.Finish();
}

void AddKeysAtTimes(SharedFilter& filter, nb::handle keys, nb::handle times) {
  Call call(filter, KeyMaker::kInsert, Trait::kExpires);
  const std::vector<uint64_t> numbers = TimesOf(times, filter.type().window, filter.advisor());
  call.AddAll(call.HashAll(keys, numbers.size()), numbers);
  call.Finish();
}

nb::object AddKeysIfNewAtTimes(SharedFilter& filter, nb::handle keys, nb::handle times,
                               std::optional<bool> nulls) {
  Call call(filter, KeyMaker::kInsertIfNew, Trait::kExpires, nulls);
  const std::vector<uint64_t> numbers = TimesOf(times, filter.type().window, filter.advisor());
  const HashedKeys hashed = call.HashAll(keys, numbers.size());
  // The spare byte gives even an empty array an address.
  auto are_new = std::make_unique<std::vector<uint8_t>>(hashed.column().rows() + 1);
  are_new->pop_back();
  call.AddAll(hashed, numbers, reinterpret_cast<bool*>(are_new->data()));
  call.Finish();
  return ToNumPy<bool>(std::move(are_new));
}

nb::object ContainsKeys(const SharedFilter& filter, nb::handle keys, int threads) {
  return AskMany(std::move(Call(filter, KeyMaker::kAsk).On(threads)), keys, &Call::Ask,
                 [&](PyObject* key) { return TryContains(filter, key); });
}

nb::tuple ContainsKeysQuietly(const SharedFilter& filter, nb::handle keys) {
  const nb::object answers =
      AskMany(std::move(Call(filter, KeyMaker::kAsk).Quietly()), keys, &Call::Ask);
  return nb::make_tuple(answers, filter.TakeWarnings());
}

AnyFilter BuildFrom(nb::handle keys, double fp_rate, const FilterType& type, int threads,
                    Advisor& advisor) {
  // Builds an empty filter, to fail before any key is read if this kind cannot reach `fp_rate`.
  Take(FilterBuilder<AnyFilter>(type).Build(fp_rate));
  FilterBuilder<AnyFilter> builder(type);
  KeyMaker maker(type.hasher, advisor, KeyMaker::kInsert);
  ReadUntilInterrupted(keys, [&](const Piece& piece) {
    const auto add = [&] {
      Check(builder.AddColumn(maker.KeysOf(piece, builder.KeyFormFor(piece.values))));
    };
    LengthOf(piece) == SharedFilter::kShort ? add() : WithoutGil(add);
    maker.Note(piece);
  });

  // Python handles signals only on the main thread, so only that thread polls for Ctrl-C.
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
  AnyFilter filter = Take(std::move(built));
  advisor.Tell("overfill", std::string(CheckNotCrowded(filter, fp_rate).message()));
  return filter;
}

const PyType_Slot* FastSlots() {
  static PyMethodDef methods[] = {
      {"add", FastAdd, METH_O,
       "add($self, key, /)\n--\n\nAdds a str, bytes, int, float, UUID, date, datetime or Decimal, "
       "or\n"
       "a tuple of them. None is not added, and nor is a tuple that has one."},
      {}};
  static const PyType_Slot kSlots[] = {
      {Py_sq_contains, reinterpret_cast<void*>(FastContains)}, {Py_tp_methods, methods}, {}};
  return kSlots;
}

}  // namespace wormhash::python
