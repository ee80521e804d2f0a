// The C functions that change and query a filter.

#include <algorithm>
#include <functional>

#include "wormhash/c/shim.h"
#include "wormhash/kind_traits.h"
#include "wormhash/parallel_inserter.h"
#include "wormhash/removal.h"
#include "wormhash/spelling.h"

using wormhash::Answers;
using wormhash::AnyFilter;
using wormhash::AnyFilterView;
using wormhash::KeyColumn;
using wormhash::c::ForEachPiece;
using wormhash::c::KeyOf;
using wormhash::c::Need;
using wormhash::c::Report;
using wormhash::c::WithColumn;

namespace {

template <typename Work>
wormhash_status Change(wormhash_filter* filter, char** error, Work work) WORMHASH_TRY {
  if (filter == nullptr) return Report(Need(filter, "the filter"), error);
  if (filter->owned) return Report(work(*filter->owned), error);
  return Report(absl::FailedPreconditionError("a view is read-only; change a copy of it"), error);
}
WORMHASH_CATCH_AND_RETURN(Report(wormhash::c::NoMemory(), error))

// Like Change(), for work that may give the filter another form of keys.
template <typename Work>
wormhash_status ChangeForm(wormhash_filter* filter, char** error, Work work) {
  return Change(filter, error, [&](AnyFilter& own) {
    absl::Status status = work(own);
    if (own.key_form() == filter->described_form) return status;
    filter->key_forms.push_front(own.key_form().ToString());
    filter->described_form = own.key_form();
    return status;
  });
}

// Validates `filter` and `keys`, and then calls `work(filter, column)`.
template <typename Work>
wormhash_status ChangeByColumn(wormhash_filter* filter, const wormhash_column* keys, char** error,
                               Work work) {
  return ChangeForm(filter, error, [&](AnyFilter& own) {
    return WithColumn(keys, [&](const KeyColumn& column) { return work(own, column); });
  });
}

// Like ChangeByColumn(), but also passes `work` a span of `numbers`, which has a count or a time
// for each row. The filter must have the trait `needed`.
template <typename Work>
wormhash_status ChangeByNumbers(wormhash_filter* filter, const wormhash_column* keys,
                                const uint64_t* numbers, wormhash::Trait needed, char** error,
                                Work work) {
  return ChangeByColumn(filter, keys, error, [&](AnyFilter& own, const KeyColumn& column) {
    WORMHASH_RETURN_IF_ERROR(CheckTrait(own.kind(), needed));
    WORMHASH_RETURN_IF_ERROR(Need(numbers, "the counts or times", column.rows()));
    return work(own, column, absl::MakeConstSpan(numbers, column.rows()));
  });
}

absl::Status InsertWithNumbers(AnyFilter& own, const KeyColumn& column,
                               absl::Span<const uint64_t> numbers) {
  return own.InsertColumn(column, numbers);
}

// Calls `work` on `filter->owned` if it is set, and otherwise on `filter->view`. Either one can
// move the clock, but only `owned` frees the memory of expired keys.
template <typename Work>
wormhash_status MoveClock(wormhash_filter* filter, char** error, Work work) WORMHASH_TRY {
  if (filter == nullptr) return Report(Need(filter, "the filter"), error);
  return Report(filter->owned ? work(*filter->owned) : work(filter->view), error);
}
WORMHASH_CATCH_AND_RETURN(Report(wormhash::c::NoMemory(), error))

wormhash_status Combine(absl::Status (AnyFilter::*combine)(const AnyFilterView&),
                        wormhash_filter* filter, const wormhash_filter* other, char** error) {
  return ChangeForm(filter, error, [&](AnyFilter& own) {
    return other == nullptr ? Need(other, "the other filter") : (own.*combine)(other->view);
  });
}

template <typename Value>
absl::Status Keep(const absl::StatusOr<Value>& result, Value* place) {
  if (result.ok() && place != nullptr) *place = *result;
  return result.status();
}

// Validates `filter`, `keys` and the output pointer `place`, then calls `work(view, column)`.
template <typename Work>
absl::Status Ask(const wormhash_filter* filter, const wormhash_column* keys, const void* place,
                 Work work) {
  WORMHASH_RETURN_IF_ERROR(Need(filter, "the filter"));
  return WithColumn(keys, [&](const KeyColumn& column) {
    WORMHASH_RETURN_IF_ERROR(Need(place, "the place for the answers", column.rows()));
    return work(filter->view, column);
  });
}

size_t RowsOf(const wormhash_column* keys) { return keys == nullptr ? 0 : keys->rows; }

wormhash_status YesOnFailure(wormhash_status status, bool* answers, size_t count) {
  if (status != WORMHASH_OK && answers != nullptr) std::fill_n(answers, count, true);
  return status;
}

wormhash_status MostOnFailure(wormhash_status status, uint64_t* counts, size_t rows) {
  if (status != WORMHASH_OK && counts != nullptr) std::fill_n(counts, rows, wormhash::kMaxCount);
  return status;
}

// Sets `*count` to the result of `count_of` for the filter and `key`, or to kMaxCount on failure.
template <typename CountOf>
wormhash_status CountOne(const wormhash_filter* filter, const void* key, size_t size,
                         uint64_t* count, char** error, CountOf count_of) {
  const auto ask = [&] {
    WORMHASH_RETURN_IF_ERROR(Need(filter, "the filter"));
    WORMHASH_RETURN_IF_ERROR(Need(count, "the place for the count"));
    WORMHASH_ASSIGN_OR_RETURN(const std::string_view bytes, KeyOf(key, size));
    return Keep(count_of(filter->view, bytes), count);
  };
  return MostOnFailure(Report(ask(), error), count, 1);
}

}  // namespace

wormhash_status wormhash_insert(wormhash_filter* filter, const void* key, size_t size,
                                char** error) {
  return Change(filter, error, [&](AnyFilter& own) {
    WORMHASH_ASSIGN_OR_RETURN(const std::string_view bytes, KeyOf(key, size));
    return own.Insert(bytes);
  });
}

wormhash_status wormhash_insert_text(wormhash_filter* filter, const char* text, size_t size,
                                     char** error) {
  return Change(filter, error, [&](AnyFilter& own) {
    WORMHASH_ASSIGN_OR_RETURN(const std::string_view bytes, KeyOf(text, size));
    return own.InsertText(bytes);
  });
}

wormhash_status wormhash_insert_text_column(wormhash_filter* filter, const wormhash_column* texts,
                                            char** error) {
  return ChangeByColumn(filter, texts, error, [&](AnyFilter& own, const KeyColumn& column) {
    return own.InsertTextColumn(column);
  });
}

wormhash_status wormhash_erase_text(wormhash_filter* filter, const char* text, size_t size,
                                    bool* was_there, char** error) {
  return Change(filter, error, [&](AnyFilter& own) {
    WORMHASH_ASSIGN_OR_RETURN(const std::string_view bytes, KeyOf(text, size));
    return Keep(own.EraseText(bytes), was_there);
  });
}

bool wormhash_may_contain_text(const wormhash_filter* filter, const char* text, size_t size) {
  return filter == nullptr || (text == nullptr && size != 0) ||
         filter->view.MayContainText({text, size});
}

wormhash_status wormhash_may_contain_text_column(const wormhash_filter* filter,
                                                 const wormhash_column* texts, bool* answers,
                                                 char** error) {
  const auto ask = [&](const AnyFilterView& view, const KeyColumn& column) {
    return view.MayContainTextColumn(column, Answers::Bools({answers, column.rows()})).status();
  };
  return YesOnFailure(Report(Ask(filter, texts, answers, ask), error), answers, RowsOf(texts));
}

wormhash_status wormhash_insert_int64(wormhash_filter* filter, int64_t key, char** error) {
  return Change(filter, error, [&](AnyFilter& own) { return own.Insert(key); });
}

wormhash_status wormhash_insert_double(wormhash_filter* filter, double key, char** error) {
  return Change(filter, error, [&](AnyFilter& own) { return own.Insert(key); });
}

wormhash_status wormhash_insert_batch(wormhash_filter* filter, const char* const* keys,
                                      const size_t* sizes, size_t count, char** error) {
  return Change(filter, error, [&](AnyFilter& own) {
    return ForEachPiece(keys, sizes, count, [&](const KeyColumn& piece, size_t first) {
      const absl::Status status = own.InsertColumn(piece);
      return first == 0 || status.ok()
                 ? status
                 : wormhash::base::About("counting from key " + std::to_string(first), status);
    });
  });
}

wormhash_status wormhash_insert_column(wormhash_filter* filter, const wormhash_column* keys,
                                       char** error) {
  return wormhash_insert_column_on_threads(filter, keys, 1, error);
}

wormhash_status wormhash_insert_column_on_threads(wormhash_filter* filter,
                                                  const wormhash_column* keys, int threads,
                                                  char** error) {
  return ChangeByColumn(filter, keys, error, [&](AnyFilter& own, const KeyColumn& column) {
    return InsertOnThreads(own, column, threads);
  });
}

wormhash_status wormhash_insert_if_new(wormhash_filter* filter, const void* key, size_t size,
                                       bool* is_new, char** error) {
  const auto insert = [&](AnyFilter& own) {
    WORMHASH_ASSIGN_OR_RETURN(const std::string_view bytes, KeyOf(key, size));
    return Keep(own.InsertIfNew(bytes), is_new);
  };
  return YesOnFailure(Change(filter, error, insert), is_new, 1);
}

wormhash_status wormhash_insert_column_if_new(wormhash_filter* filter, const wormhash_column* keys,
                                              bool* are_new, char** error) {
  const auto insert = [&](AnyFilter& own) {
    return Ask(filter, keys, are_new, [&](const AnyFilterView& /*view*/, const KeyColumn& column) {
      return own.InsertColumnIfNew(column, Answers::Bools({are_new, column.rows()})).status();
    });
  };
  return YesOnFailure(ChangeForm(filter, error, insert), are_new, RowsOf(keys));
}

wormhash_status wormhash_insert_column_at(wormhash_filter* filter, const wormhash_column* keys,
                                          const uint64_t* times, char** error) {
  return ChangeByNumbers(filter, keys, times, wormhash::Trait::kExpires, error, InsertWithNumbers);
}

wormhash_status wormhash_insert_column_if_new_at(wormhash_filter* filter,
                                                 const wormhash_column* keys, const uint64_t* times,
                                                 bool* are_new, char** error) {
  const auto insert = [&](AnyFilter& own, const KeyColumn& column, auto of_rows) {
    WORMHASH_RETURN_IF_ERROR(Need(are_new, "the place for the answers", column.rows()));
    return own.InsertColumnIfNew(column, of_rows, Answers::Bools({are_new, column.rows()}))
        .status();
  };
  return YesOnFailure(
      ChangeByNumbers(filter, keys, times, wormhash::Trait::kExpires, error, insert), are_new,
      RowsOf(keys));
}

wormhash_status wormhash_insert_column_counts(wormhash_filter* filter, const wormhash_column* keys,
                                              const uint64_t* counts, char** error) {
  return ChangeByNumbers(filter, keys, counts, wormhash::Trait::kCounts, error, InsertWithNumbers);
}

wormhash_status wormhash_erase_column_counts(wormhash_filter* filter, const wormhash_column* keys,
                                             const uint64_t* counts, uint64_t* found,
                                             char** error) {
  const auto erase = [&](AnyFilter& own, const KeyColumn& column, auto of_rows) {
    return Keep(own.EraseColumn(column, of_rows), found);
  };
  return ChangeByNumbers(filter, keys, counts, wormhash::Trait::kCounts, error, erase);
}

wormhash_status wormhash_erase(wormhash_filter* filter, const void* key, size_t size,
                               bool* was_there, char** error) {
  return Change(filter, error, [&](AnyFilter& own) {
    WORMHASH_ASSIGN_OR_RETURN(const std::string_view bytes, KeyOf(key, size));
    return Keep(own.Erase(bytes), was_there);
  });
}

wormhash_status wormhash_erase_hash(wormhash_filter* filter, uint64_t hash, bool* was_there,
                                    char** error) {
  return Change(filter, error,
                [&](AnyFilter& own) { return Keep(own.EraseHash(hash), was_there); });
}

wormhash_status wormhash_erase_column(wormhash_filter* filter, const wormhash_column* keys,
                                      size_t* found, char** error) {
  return ChangeByColumn(filter, keys, error, [&](AnyFilter& own, const KeyColumn& column) {
    return Keep(own.EraseColumn(column), found);
  });
}

wormhash_status wormhash_check_erases(const wormhash_filter* filter, const wormhash_column* keys,
                                      char** error) {
  const auto check = [](const AnyFilterView& view, const KeyColumn& column) {
    wormhash::Removal removal(view.type());
    WORMHASH_RETURN_IF_ERROR(removal.AddColumn(column));
    return removal.CheckSafeFor(view);
  };
  return Report(Ask(filter, keys, /*place=*/keys, check), error);
}

wormhash_status wormhash_check_spelling(const wormhash_filter* filter, const wormhash_column* keys,
                                        char** error) {
  const auto check = [](const AnyFilterView& view, const KeyColumn& column) {
    wormhash::SpellingWatch watch(view);
    const std::optional<wormhash::OtherSpelling> other =
        watch.Count(column) ? watch.Check(column) : std::nullopt;
    return other ? absl::FailedPreconditionError(other->ToString()) : absl::OkStatus();
  };
  return Report(Ask(filter, keys, /*place=*/keys, check), error);
}

wormhash_status wormhash_advance_to(wormhash_filter* filter, uint64_t time, char** error) {
  return MoveClock(filter, error, [&](auto& moved) { return moved.AdvanceTo(time); });
}

wormhash_status wormhash_follow_clock(wormhash_filter* filter, char** error) {
  return MoveClock(filter, error,
                   [](auto& moved) { return moved.FollowClock(wormhash::SystemTime::Now()); });
}

wormhash_status wormhash_reset_clock(wormhash_filter* filter, uint64_t time, char** error) {
  return Change(filter, error, [&](AnyFilter& own) { return own.ResetClock(time); });
}

wormhash_status wormhash_check_clock(wormhash_filter* filter, char** error) {
  return MoveClock(filter, error, [](auto& checked) {
    const std::optional<wormhash::ClockWarning> warning = checked.TakeClockWarning();
    return warning ? absl::FailedPreconditionError(warning->ToString("wormhash_reset_clock()"))
                   : absl::OkStatus();
  });
}

wormhash_status wormhash_clear(wormhash_filter* filter, char** error) {
  return Change(filter, error, [](AnyFilter& own) { return own.Clear(); });
}

wormhash_status wormhash_union(wormhash_filter* filter, const wormhash_filter* other,
                               char** error) {
  return Combine(&AnyFilter::UnionWith, filter, other, error);
}

wormhash_status wormhash_intersect(wormhash_filter* filter, const wormhash_filter* other,
                                   char** error) {
  return Combine(&AnyFilter::IntersectWith, filter, other, error);
}

wormhash_status wormhash_shrink(wormhash_filter* filter, double fp_rate, char** error) {
  return Change(filter, error, [&](AnyFilter& own) { return own.ShrinkToFit(fp_rate); });
}

bool wormhash_may_contain(const wormhash_filter* filter, const void* key, size_t size) {
  return filter == nullptr || (key == nullptr && size != 0) ||
         filter->view.MayContain(std::string_view(static_cast<const char*>(key), size));
}

bool wormhash_may_contain_int64(const wormhash_filter* filter, int64_t key) {
  return filter == nullptr || filter->view.MayContain(key);
}

bool wormhash_may_contain_double(const wormhash_filter* filter, double key) {
  return filter == nullptr || filter->view.MayContain(key);
}

wormhash_status wormhash_may_contain_batch(const wormhash_filter* filter, const char* const* keys,
                                           const size_t* sizes, size_t count, bool* answers,
                                           char** error) {
  const auto ask = [&] {
    WORMHASH_RETURN_IF_ERROR(Need(filter, "the filter"));
    WORMHASH_RETURN_IF_ERROR(Need(answers, "the place for the answers", count));
    return ForEachPiece(keys, sizes, count, [&](const KeyColumn& piece, size_t first) {
      return filter->view.MayContainColumn(piece, Answers::Bools({answers + first, piece.rows()}))
          .status();
    });
  };
  return YesOnFailure(Report(ask(), error), answers, count);
}

wormhash_status wormhash_may_contain_column(const wormhash_filter* filter,
                                            const wormhash_column* keys, bool* answers,
                                            char** error) {
  const auto ask = [&](const AnyFilterView& view, const KeyColumn& column) {
    return view.MayContainColumn(column, Answers::Bools({answers, column.rows()})).status();
  };
  return YesOnFailure(Report(Ask(filter, keys, answers, ask), error), answers, RowsOf(keys));
}

wormhash_status wormhash_may_contain_bitmap(const wormhash_filter* filter,
                                            const wormhash_column* keys, uint8_t* bitmap,
                                            size_t bit_offset, char** error) {
  const size_t end = bit_offset + RowsOf(keys);
  const absl::Status status =
      Ask(filter, keys, bitmap, [&](const AnyFilterView& view, const KeyColumn& column) {
        return view.MayContainColumn(column, Answers::Bitmap({bitmap, (end + 7) / 8}, bit_offset))
            .status();
      });
  for (size_t bit = bit_offset; !status.ok() && bitmap != nullptr && bit < end; ++bit)
    bitmap[bit / 8] = static_cast<uint8_t>(bitmap[bit / 8] | 1U << bit % 8);
  return Report(status, error);
}

wormhash_status wormhash_select(const wormhash_filter* filter, const wormhash_column* keys,
                                uint32_t* rows, size_t* count, char** error) {
  if (count != nullptr) *count = 0;
  const auto ask = [&](const AnyFilterView& view, const KeyColumn& column) {
    WORMHASH_RETURN_IF_ERROR(Need(count, "the place for the count"));
    const size_t room = keys->selection == nullptr ? keys->rows : keys->selected;
    return Keep(view.MayContainColumn(column, Answers::Selection({rows, room})), count);
  };
  return Report(Ask(filter, keys, rows, ask), error);
}

wormhash_status wormhash_count(const wormhash_filter* filter, const void* key, size_t size,
                               uint64_t* count, char** error) {
  return CountOne(
      filter, key, size, count, error,
      [](const AnyFilterView& view, std::string_view bytes) { return view.Count(bytes); });
}

wormhash_status wormhash_count_text(const wormhash_filter* filter, const char* text, size_t size,
                                    uint64_t* count, char** error) {
  return CountOne(filter, text, size, count, error, std::mem_fn(&AnyFilterView::CountText));
}

wormhash_status wormhash_count_column(const wormhash_filter* filter, const wormhash_column* keys,
                                      uint64_t* counts, char** error) {
  const auto ask = [&](const AnyFilterView& view, const KeyColumn& column) {
    return view.CountColumn(column, {counts, column.rows()});
  };
  return MostOnFailure(Report(Ask(filter, keys, counts, ask), error), counts, RowsOf(keys));
}

wormhash_status wormhash_hash_column(const wormhash_filter* filter, const wormhash_column* keys,
                                     uint64_t* hashes, char** error) {
  const auto hash = [&](const AnyFilterView& view, const KeyColumn& column) {
    return view.hasher().HashColumn(column, {hashes, column.rows()});
  };
  return Report(Ask(filter, keys, hashes, hash), error);
}
