#include "tables/derived_fields.hpp"

#include "support/tuple_index.hpp"
#include "support/words.hpp"
#include "tables/key_order.hpp"

namespace sep::runtime {
namespace {

Texts labels_of(const Field& field, const Indices& cells, Texts texts = {}) {
  const Texts* typed = field.parts().empty() ? field.texts() : nullptr;
  for (std::size_t i = 0; i < cells.size(); ++i)
    typed != nullptr ? texts.push_back((*typed)[cells[i]]) : texts.push_back(field.label(cells[i]));
  return texts;
}

class TupleField final : public Field {
 public:
  explicit TupleField(std::vector<Keys> parts) : Field(parts[0].cells.size()), parts_(std::move(parts)) {}

  [[nodiscard]] const Column& numbers() const override { return numbers_; }
  [[nodiscard]] const Texts* texts() const override {
    return &texts_.get([&] { return labels_of(*this, Indices::run(0, size())); });
  }
  [[nodiscard]] bool is_typed() const override { return true; }
  [[nodiscard]] bool is_numeric() const override { return false; }
  [[nodiscard]] std::span<const Keys> parts() const override { return parts_; }
  [[noreturn]] void fail_not_number(std::size_t cell, const Place& user) const override {
    fail(user, format("a number is needed here, but this is the tuple ({})", shortened(label(cell))),
         "take it apart with `(i, j) in ...`; decimals are written with a point");
  }

  [[nodiscard]] const TupleIndex& index() const {
    return index_.get([&] {
      std::vector<Indices> members;
      members.reserve(parts_.size());
      for (const Keys& part : parts_) members.push_back(part.cells);
      return TupleIndex(std::move(members));
    });
  }

 private:
  std::vector<Keys> parts_;
  Column numbers_ = not_a_number;
  Lazy<Texts> texts_;
  Lazy<TupleIndex> index_;
};

class JoinedField final : public Field {
 public:
  JoinedField(std::vector<Keys> pieces, std::vector<std::size_t> ends, bool is_text)
      : Field(ends.empty() ? 0 : ends.back()), pieces_(std::move(pieces)), ends_(std::move(ends)), is_text_(is_text) {}

  [[nodiscard]] const Column& numbers() const override {
    return numbers_.get([&] {
      Doubles all;
      all.reserve(size());
      for (const Keys& piece : pieces_) {
        const Column& own = piece.field->numbers();
        for (std::size_t i = 0; i < piece.cells.size(); ++i) all.push_back(own[piece.cells[i]]);
      }
      return Column(std::move(all));
    });
  }
  [[nodiscard]] const Texts* texts() const override {
    const auto labels = [&] {
      Texts all;
      all.reserve(size());
      for (const Keys& piece : pieces_) all = labels_of(*piece.field, piece.cells, std::move(all));
      return all;
    };
    return is_typed() ? &texts_.get(labels) : nullptr;
  }
  [[nodiscard]] bool is_typed() const override {
    return std::ranges::any_of(pieces_, [](const Keys& piece) { return piece.field->is_typed(); });
  }
  [[nodiscard]] bool is_numeric() const override {
    return !is_text_ && numeric_.get([&] {
      return std::ranges::all_of(pieces_, [](const Keys& piece) { return piece.field->is_numeric(); });
    });
  }
  [[nodiscard]] Diagnostic fault(std::size_t cell, std::string message, std::string help,
                                 const Place& user) const override {
    const auto [field, own] = source_of(cell);
    return field->fault(own, std::move(message), std::move(help), user);
  }
  [[noreturn]] void fail_not_number(std::size_t cell, const Place& user) const override {
    const auto [field, own] = source_of(cell);
    field->fail_not_number(own, user);
    Field::fail_not_number(cell, user);  // not reached, but a virtual call is not known never to return
  }
  void require_readable(const Indices& cells, const Place& user) const override {
    if (cells.is_all(size())) {
      for (const Keys& piece : pieces_) piece.field->require_readable(piece.cells, user);
      return;
    }
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const auto [field, own] = source_of(cells[i]);
      field->require_readable(Indices::run(own, 1), user);
    }
  }

 private:
  [[nodiscard]] std::pair<const Field*, std::size_t> source_of(std::size_t cell) const {
    const auto k = static_cast<std::size_t>(std::ranges::upper_bound(ends_, cell) - ends_.begin());
    return {pieces_[k].field.get(), pieces_[k].cells[cell - (k > 0 ? ends_[k - 1] : 0)]};
  }

  std::vector<Keys> pieces_;
  std::vector<std::size_t> ends_;
  bool is_text_;
  Lazy<Column> numbers_;
  Lazy<Texts> texts_;
  Lazy<bool> numeric_;
};

}  // namespace

FieldPtr tuple_field(std::span<const Keys> parts) {
  std::vector<Keys> flat;
  std::vector<std::size_t> unordered;
  for (const Keys& part : parts) {
    if (part.field->parts().empty() && !part.in_set) unordered.push_back(flat.size());
    if (part.field->parts().empty()) flat.push_back(as_members(part));
    for (const Keys& inner : part.field->parts()) flat.push_back(inner.gather(part.cells));
  }
  for (const std::size_t place : unordered) {
    if (flat.size() > 1) flat[place] = ordered_by_groups(flat, place);
  }
  return std::make_shared<TupleField>(std::move(flat));
}

Indices find_tuples(const Field& tuples, const std::vector<Indices>& members) {
  return static_cast<const TupleField&>(tuples).index().find(members);
}

FieldPtr joined_field(std::vector<Keys> pieces) {
  std::vector<std::size_t> ends;
  ends.reserve(pieces.size());
  for (const Keys& piece : pieces) ends.push_back((ends.empty() ? 0 : ends.back()) + piece.cells.size());
  return std::make_shared<JoinedField>(std::move(pieces), std::move(ends), false);
}

FieldPtr as_text(const FieldPtr& field) {
  return std::make_shared<JoinedField>(std::vector<Keys>{{field, Indices::run(0, field->size())}},
                                       std::vector{field->size()}, true);
}

}  // namespace sep::runtime
