#include "tables/totals/item_field.hpp"

#include "support/words.hpp"
#include "tables/cell_number.hpp"

namespace sep::runtime {
namespace {

class ItemField final : public Field {
 public:
  ItemField(FieldPtr column, Indices rows, std::shared_ptr<const Doubts> doubts)
      : Field(rows.size()), column_(std::move(column)), rows_(std::move(rows)), doubts_(std::move(doubts)) {}

  [[nodiscard]] const Column& numbers() const override {
    return numbers_.get([&] { return column_->numbers().gather(rows_); });
  }
  [[nodiscard]] const Texts* texts() const override {
    if (!is_typed() || size() == column_->size()) return column_->texts();
    return &texts_.get([&] {
      Texts kept;
      for (std::size_t i = 0; i < size(); ++i) kept.push_back((*column_->texts())[rows_[i]]);
      return kept;
    });
  }
  [[nodiscard]] bool is_typed() const override { return column_->is_typed(); }
  [[nodiscard]] bool is_numeric() const override {
    if (column_->is_numeric() || size() == column_->size()) return column_->is_numeric();
    return numeric_.get([&] {
      const auto is_text = [&](std::size_t i) {
        return looks_like_code((*texts())[i]) || std::isnan(read_cell((*texts())[i]).with_point);
      };
      return !numbers().any(is_nan) && where(size(), is_text).empty();
    });
  }

  [[nodiscard]] Diagnostic fault(std::size_t cell, std::string message, std::string help,
                                 const Place& user) const override {
    return with_doubt(cell, column_->fault(rows_[cell], std::move(message), std::move(help), user));
  }
  [[noreturn]] void fail_not_number(std::size_t cell, const Place& user) const override {
    try {
      column_->fail_not_number(rows_[cell], user);
    } catch (const Failure& failure) {
      throw Failure(with_doubt(cell, failure.diagnostic));
    }
    Field::fail_not_number(cell, user);  // not reached, but a virtual call is not known never to return
  }
  void require_readable(const Indices& cells, const Place& user) const override {
    column_->require_readable(rows_.gather(cells), user);
  }

 private:
  [[nodiscard]] Diagnostic with_doubt(std::size_t cell, Diagnostic diagnostic) const {
    const auto doubt = doubts_->find(rows_[cell]);
    if (doubt == doubts_->end()) return diagnostic;
    diagnostic.message += format("; its row {}", doubt->second.reason);
    diagnostic.help = doubt->second.help;
    return diagnostic;
  }

  FieldPtr column_;
  Indices rows_;
  std::shared_ptr<const Doubts> doubts_;
  Lazy<Column> numbers_;
  Lazy<Texts> texts_;
  Lazy<bool> numeric_;
};

}  // namespace

FieldPtr item_field(FieldPtr column, Indices rows, std::shared_ptr<const Doubts> doubts) {
  return std::make_shared<ItemField>(std::move(column), std::move(rows), std::move(doubts));
}

}  // namespace sep::runtime
