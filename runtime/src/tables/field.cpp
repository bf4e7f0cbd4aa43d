#include "tables/field.hpp"

#include "support/tuple_index.hpp"
#include "support/words.hpp"
#include "tables/cell_number.hpp"
#include "tables/derived_fields.hpp"

namespace sep::runtime {
namespace {

class RangeField final : public Field {
 public:
  RangeField(double first, std::size_t size) : Field(size), first_(first) {}

  [[nodiscard]] const Column& numbers() const override {
    return numbers_.get(
        [&] { return tabulate(size(), [&](std::size_t i) { return first_ + static_cast<double>(i); }); });
  }
  [[nodiscard]] std::optional<double> range_start() const override { return first_; }

 private:
  double first_;
  Lazy<Column> numbers_;
};

class StoredField final : public Field {
 public:
  StoredField(std::size_t size, Column numbers, std::optional<Texts> texts, bool numeric)
      : Field(size), numbers_(std::move(numbers)), texts_(std::move(texts)), numeric_(numeric) {}

  [[nodiscard]] const Column& numbers() const override { return numbers_; }
  [[nodiscard]] const Texts* texts() const override { return texts_ ? &*texts_ : nullptr; }
  [[nodiscard]] bool is_typed() const override { return texts_.has_value(); }
  [[nodiscard]] bool is_numeric() const override { return numeric_; }

 private:
  Column numbers_;
  std::optional<Texts> texts_;
  bool numeric_;
};

/// Keys that are text. Their numbers are seldom wanted, and would cost a reading of the whole column.
class TextKeys final : public Field {
 public:
  TextKeys(FieldPtr source, Indices cells, Texts texts)
      : Field(cells.size()), source_(std::move(source)), cells_(std::move(cells)), texts_(std::move(texts)) {}

  [[nodiscard]] const Column& numbers() const override {
    return numbers_.get([&] { return source_->numbers().gather(cells_); });
  }
  [[nodiscard]] const Texts* texts() const override { return &texts_; }
  [[nodiscard]] bool is_typed() const override { return true; }
  [[nodiscard]] bool is_numeric() const override { return false; }

 private:
  FieldPtr source_;
  Indices cells_;
  Texts texts_;
  Lazy<Column> numbers_;
};

/// Numbers the contents as they first appear.
class Numbering {
 public:
  explicit Numbering(std::size_t size) : place_(size) { firsts_.reserve(size); }

  void add(std::size_t position, Index first) {
    place_[position] = first == position ? to_index(firsts_.size()) : place_[first];
    if (first == position) firsts_.push_back(first);
  }
  DistinctCells finish() {
    firsts_.shrink_to_fit();
    return {Indices(std::move(firsts_)), Indices(std::move(place_))};
  }

 private:
  Vec<Index> firsts_, place_;
};

Indices first_numbers(const Column& numbers, std::size_t size) {
  return first_positions(size, [&](std::size_t i) { return numbers[i]; });
}

}  // namespace

Texts::Texts(const TextCells& cells) {
  if (cells.starts.empty()) return;
  if (!std::ranges::is_sorted(cells.starts) || cells.starts.back() > cells.letters.size())
    fail(Place{}, "the starts of some text cells fall, or lie beyond their letters", "");
  letters_ = cells.letters.substr(cells.starts.front(), cells.starts.back() - cells.starts.front());
  ends_.resize(cells.starts.size());
  std::ranges::transform(cells.starts, ends_.begin(), [&](std::size_t start) { return start - cells.starts.front(); });
}

Diagnostic Field::fault(std::size_t /*cell*/, std::string message, std::string help, const Place& user) const {
  return diagnostic_at(user, std::move(message), std::move(help));
}

void Field::fail_not_number(std::size_t cell, const Place& user) const {
  throw Failure(fault(cell, format("a number is needed here, but this is the text \"{}\"", shortened(label(cell))),
                      "text can be a key, or be compared with `=`; for a row's number write its column, as in `g.cost`",
                      user));
}

void Field::fail_not_number_with(std::size_t cell, std::string help) const {
  Diagnostic fault;
  try {
    fail_not_number(cell, {});
  } catch (Failure& failure) {
    fault = std::move(failure.diagnostic);
  }
  fault.help = std::move(help);
  throw Failure(std::move(fault));
}

std::string Field::label(std::size_t cell) const {
  std::string tuple;
  for (const Keys& part : parts()) tuple += (&part == parts().data() ? "" : ",") + part.field->label(part.cells[cell]);
  if (!parts().empty()) return tuple;
  if (const Texts* typed = texts()) return std::string((*typed)[cell]);
  const std::optional<double> first = range_start();
  return exact(first ? *first + static_cast<double>(cell) : numbers()[cell]);
}

Index Field::find(double number) const {
  if (const std::optional<double> first = range_start()) {
    const double position = as_decimal(number) - *first;
    const bool inside = position >= 0 && position < static_cast<double>(size_) && position == std::floor(position);
    return inside ? static_cast<Index>(position) : no_index;
  }
  // Among codes such as 007 and 7, a number means the one that is spelled like it.
  const Index spelled = is_numeric() ? no_index : find(std::string_view(exact(number)));
  if (spelled != no_index) return spelled;
  const auto key_at = [&values = numbers()](std::size_t i) { return values[i]; };
  const auto build = [&] {
    HashIndex index(size_);
    for (std::size_t i = 0; i < size_; ++i) {
      if (!std::isnan(key_at(i))) index.insert(i, key_at);
    }
    return index;
  };
  const HashIndex& index = by_number_.get(build);
  const Index found = index.find(number, key_at);
  return found != no_index ? found : index.find(as_decimal(number), key_at);
}

Index Field::find(std::string_view text) const {
  if (!is_typed()) return find(read_plain_number(text));
  const auto key_at = [&cells = *texts()](std::size_t i) { return cells[i]; };
  const auto build = [&] {
    HashIndex index(size_);
    index.insert_all(size_, key_at, [](std::size_t, Index) {});
    return index;
  };
  return by_text_.get(build).find(text, key_at);
}

const DistinctCells& Field::distinct_texts() const {
  return distinct_texts_.get([&] {
    Numbering numbering(size_);
    const auto key_at = [&cells = *texts()](std::size_t i) { return cells[i]; };
    HashIndex().insert_all(size_, key_at, [&](std::size_t i, Index first) { numbering.add(i, first); });
    return numbering.finish();
  });
}

FieldPtr range_field(double first, std::size_t size) { return std::make_shared<RangeField>(first, size); }

FieldPtr number_field(Column numbers, std::size_t size) {
  return std::make_shared<StoredField>(size, std::move(numbers), std::nullopt, true);
}

FieldPtr text_field(Texts texts) {
  const std::size_t size = texts.size();
  Column numbers = tabulate(size, [&](std::size_t i) { return read_plain_number(texts[i]); });
  return std::make_shared<StoredField>(size, std::move(numbers), std::move(texts), false);
}

FieldPtr typed_field(Texts texts, Column numbers, bool is_numeric) {
  const std::size_t size = texts.size();
  return std::make_shared<StoredField>(size, std::move(numbers), std::move(texts), is_numeric);
}

Indices first_occurrences(const Field& field, const Indices& cells) {
  if (!field.parts().empty()) {
    std::vector<Indices> members;
    for (const Keys& part : field.parts()) members.push_back(part.cells.gather(cells));
    return first_tuples(members);
  }
  if (!field.is_typed()) return first_numbers(field.numbers().gather(cells), cells.size());
  return first_positions(cells.size(), [&, &texts = *field.texts()](std::size_t i) { return texts[cells[i]]; });
}

DistinctCells distinct_cells(const Field& field, const Indices& cells) {
  if (field.is_typed() && field.parts().empty() && cells.is_all(field.size())) return field.distinct_texts();
  const Indices first = first_occurrences(field, cells);
  Numbering numbering(first.size());
  for (std::size_t i = 0; i < first.size(); ++i) numbering.add(i, first[i]);
  const DistinctCells found = numbering.finish();
  return {cells.gather(found.cells), found.place};
}

Keys as_members(const Keys& keys) {
  if (keys.in_set) return keys;
  const DistinctCells distinct = distinct_cells(*keys.field, keys.cells);
  return {key_field(keys.field, distinct.cells), distinct.place, nullptr, true};
}

FieldPtr key_field(const FieldPtr& field, const Indices& cells) {
  if (!field->parts().empty()) {
    std::vector<Keys> parts;
    for (const Keys& part : field->parts()) parts.push_back(part.gather(cells));
    return cells.is_all(field->size()) ? field : tuple_field(parts);
  }
  if (cells.is_all(field->size()) && !field->is_numeric()) return field;
  const std::size_t size = cells.size();
  // Keys such as 1.1 and 1.10 differ as typed, so their numbers cannot stand for them.
  const bool numeric = field->is_numeric() && first_numbers(field->numbers().gather(cells), size).is_all(size);
  if (cells.is_all(field->size()) && numeric == field->is_numeric()) return field;
  std::optional<Texts> texts;
  if (field->is_typed()) texts.emplace();
  for (std::size_t i = 0; texts && i < size; ++i) texts->push_back((*field->texts())[cells[i]]);
  if (texts && !numeric) return std::make_shared<TextKeys>(field, cells, std::move(*texts));
  return std::make_shared<StoredField>(size, field->numbers().gather(cells), std::move(texts), numeric);
}

}  // namespace sep::runtime
