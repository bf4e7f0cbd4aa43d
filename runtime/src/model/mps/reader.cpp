#include "model/mps/reader.hpp"

#include "model/composition.hpp"
#include "model/declaration.hpp"
#include "model/mps/lines.hpp"
#include "solvers/squares.hpp"
#include "tables/cell_number.hpp"

namespace sep::runtime {
namespace {

/// By the format's convention, a bound this large stands for none.
constexpr double mps_infinity = 1e20;

/// Names in order of first appearance.
class NameList {
 public:
  /// The name's number, and whether it is new.
  std::pair<Index, bool> add(std::string_view name) {
    const auto [entry, is_new] = numbers_.try_emplace(name, to_index(names_.size()));
    if (is_new) names_.push_back(name);
    return {entry->second, is_new};
  }
  [[nodiscard]] Index find(std::string_view name) const {
    const auto entry = numbers_.find(name);
    return entry != numbers_.end() ? entry->second : no_index;
  }
  [[nodiscard]] const Texts& names() const { return names_; }

 private:
  std::unordered_map<std::string_view, Index> numbers_;
  Texts names_;
};

struct QpsRow {
  char type = 'N';
  double side = 0;
  double range = not_a_number;

  [[nodiscard]] std::pair<double, double> sides() const {
    const double width = std::isnan(range) ? infinity : std::abs(range);
    if (type == 'E')
      return std::isnan(range) ? std::pair(side, side)
                               : std::pair(std::min(side, side + range), std::max(side, side + range));
    if (type == 'N') return {-infinity, infinity};
    return type == 'G' ? std::pair(side, std::isinf(width) ? width : side + width)
                       : std::pair(std::isinf(width) ? -width : side - width, side);
  }
};

struct QpsColumn {
  double cost = 0;
  double square = 0;
  double lower = 0;
  double upper = infinity;
  bool integer = false;
  bool or_zero = false;
  bool lower_given = false;
};

class QpsReader {
 public:
  QpsReader(const lang::Source& source, bool fixed)
      : lines_(source, fixed), maximize_(source.text().starts_with("*SENSE:Max")) {}  // as PuLP writes it

  Model read() {
    while (lines_.next()) {
      if (starts_section()) {
        if (section_ == nullptr) return finish();
      } else if (section_ == nullptr) {
        fail(lines_.place(), "this line is in no section", "an MPS file starts with NAME, and then ROWS and COLUMNS");
      } else {
        (this->*section_)();
      }
    }
    fail(lines_.place(), "the file ends without ENDATA, so it may be cut short",
         "check that it is whole, and end it with a line ENDATA");
  }

 private:
  using Section = void (QpsReader::*)();

  bool starts_section() {
    static constexpr auto sections =
        std::to_array<std::pair<std::string_view, Section>>({{"name", &QpsReader::refuse_line},
                                                             {"objsense", &QpsReader::read_sense},
                                                             {"objname", &QpsReader::read_objective_name},
                                                             {"rows", &QpsReader::read_row},
                                                             {"columns", &QpsReader::read_column},
                                                             {"rhs", &QpsReader::read_side},
                                                             {"ranges", &QpsReader::read_range},
                                                             {"bounds", &QpsReader::read_bound},
                                                             {"quadobj", &QpsReader::read_square},
                                                             {"qmatrix", &QpsReader::read_square},
                                                             {"qsection", &QpsReader::read_square},
                                                             {"endata", nullptr}});
    if (lines_.is_indented()) return false;
    const std::string word = folded(field(0));
    for (const std::string_view other : {"qcmatrix", "sos", "csection", "indicators"}) {
      if (word == other)
        fail_unsupported(lines_.place(), format("the section {} is not supported", field(0)),
                         "only linear rows and a quadratic objective can be read");
    }
    if (word.starts_with('q')) matrix_section_ = word;
    const auto* known = std::ranges::find(sections, word, [](const auto& entry) { return entry.first; });
    const bool takes_value = word == "name" || word == "objsense" || word == "objname" || word == "qsection";
    if (known == sections.end() || (count() > 1 && !takes_value) || (word == "name" && section_ != nullptr))
      return false;
    section_ = known->second;
    if (word == "qsection" && count() > 1 && row_of(field(1)) != objective_) {
      fail_unsupported(lines_.place(), "a quadratic row is not supported in this format",
                       "write the model as a .sep file");
    }
    if (count() > 1 && word.starts_with("obj")) (this->*section_)();
    return true;
  }

  [[nodiscard]] std::size_t count() const { return lines_.fields().size(); }
  [[nodiscard]] std::string_view field(std::size_t i) const { return lines_.fields()[i]; }

  void expect(bool holds, std::string_view form) const {
    if (!holds) fail(lines_.place(), "this line does not fit its section", format("expected {}", form));
  }
  void warn(std::string message, std::string help) {
    constexpr std::size_t most_warnings = 5;
    if (warnings_.size() < most_warnings && (warnings_.empty() || warnings_.back().message != message))
      warnings_.push_back(diagnostic_at(lines_.place(), std::move(message), std::move(help), Severity::warning));
  }
  void refuse_line() { expect(false, "the section ROWS"); }

  [[nodiscard]] double number(std::size_t i, bool may_be_infinite = false) const {
    std::string_view text = field(i);
    if (text.starts_with('+')) text.remove_prefix(1);
    double value = read_plain_number(text);
    if (std::isnan(value)) {
      std::string word = folded(text);
      const bool infinite = word == "inf" || word == "-inf" || word == "infinity" || word == "-infinity";
      std::ranges::replace(word, 'd', 'e');  // Fortran's exponent
      value = infinite && may_be_infinite ? (text[0] == '-' ? -infinity : infinity) : read_plain_number(word);
    }
    if (std::isnan(value))
      fail(lines_.place(field(i)), format("`{}` is not a finite number", shortened(field(i))), "correct it");
    return may_be_infinite && std::abs(value) >= mps_infinity ? value * infinity : value;
  }

  [[nodiscard]] Index row_of(std::string_view name) const {
    const Index row = row_names_.find(name);
    if (row == no_index)
      fail(lines_.place(name), format("there is no row `{}`", shortened(name)), "list it under ROWS");
    return row;
  }

  [[nodiscard]] QpsColumn& column_of(std::string_view name) {
    const Index column = column_names_.find(name);
    if (column == no_index)
      fail(lines_.place(name), format("there is no column `{}`", shortened(name)),
           "list it under COLUMNS, if need be with a cost of 0");
    return columns_[column];
  }

  void read_sense() {
    const std::string word = folded(field(count() - 1)).substr(0, 3);
    expect(word == "min" || word == "max", "MIN or MAX");
    maximize_ = word == "max";
  }

  void read_objective_name() { objective_name_ = field(count() - 1); }

  void read_row() {
    const char type = static_cast<char>(field(0)[0] & ~0x20);
    expect(count() == 2 && field(0).size() == 1 && std::string_view("NELG").find(type) != std::string_view::npos,
           "N, E, L or G, and a name");
    const auto [row, is_new] = row_names_.add(field(1));
    if (!is_new)
      fail(lines_.place(field(1)), format("the row `{}` is listed twice", shortened(field(1))), "rename one");
    rows_.push_back({type});
    if (type == 'N' && objective_ == no_index && (objective_name_.empty() || objective_name_ == field(1)))
      objective_ = row;
  }

  void read_column() {
    if (count() == 3 && field(1) == "'MARKER'") {
      expect(field(2) == "'INTORG'" || field(2) == "'INTEND'", "'INTORG' or 'INTEND'");
      integers_ = field(2) == "'INTORG'";
      return;
    }
    expect(count() == 3 || count() == 5, "a column, then one or two pairs of a row and a number");
    const auto [column, is_new] = column_names_.add(field(0));
    if (is_new) columns_.push_back({.integer = integers_});
    last_column_.resize(rows_.size(), no_index);
    for (std::size_t i = 1; i < count(); i += 2) {
      const Index row = row_of(field(i));
      if (std::exchange(last_column_[row], column) == column)
        fail(lines_.place(field(i)), "this entry is given twice", "keep one");
      if (row == objective_) columns_[column].cost = number(i + 1);
      if (rows_[row].type == 'N') continue;
      entry_rows_.push_back(row);
      entry_columns_.push_back(column);
      entries_.push_back(number(i + 1));
    }
  }

  /// A file may hold several named sets of sides, ranges or bounds, of which the first counts.
  bool in_first_set(std::optional<std::string_view>& first, std::string_view name) {
    if (!first) first = name;
    if (*first != name)
      warn(format("only the first set, `{}`, is used, and not `{}`", *first, name),
           "remove the sets that are not meant");
    return *first == name;
  }

  void read_row_values(std::optional<std::string_view>& set, double QpsRow::*value) {
    expect(count() >= 2 && count() <= 5, "a set's name, then one or two pairs of a row and a number");
    if (count() % 2 == 1 && !in_first_set(set, field(0))) return;
    for (std::size_t i = count() % 2; i < count(); i += 2) {
      QpsRow& row = rows_[row_of(field(i))];
      row.*value = number(i + 1, row.type == 'L' || row.type == 'G' || value == &QpsRow::range);
    }
  }
  void read_side() { read_row_values(side_set_, &QpsRow::side); }
  void read_range() { read_row_values(range_set_, &QpsRow::range); }

  void read_bound() {
    const std::string type = folded(field(0));
    const bool valued =
        type == "lo" || type == "up" || type == "fx" || type == "li" || type == "ui" || type == "sc" || type == "si";
    expect(valued || type == "fr" || type == "mi" || type == "pl" || type == "bv",
           "a bound of type LO, UP, FX, FR, MI, PL, BV, LI, UI, SC or SI");
    expect(count() >= (valued ? 3 : 2) && count() <= 4, "a type, a set's name, a column and a number");
    const bool has_set = count() == 4 || (!valued && count() == 3 && column_names_.find(field(2)) != no_index);
    if (has_set && !in_first_set(bound_set_, field(1))) return;
    apply_bound(type, column_of(field(has_set ? 2 : 1)), valued ? number(count() - 1, true) : 0);
  }

  void apply_bound(std::string_view type, QpsColumn& column, double value) {
    column.integer = column.integer || type == "li" || type == "ui" || type == "bv" || type == "si";
    if (type == "sc" || type == "si") {
      // Several writers give 0 for a semi-continuous column that has no upper bound.
      std::tie(column.or_zero, column.upper) = std::pair(true, value == 0 ? infinity : value);
      return;
    }
    if (type == "up" || type == "ui") {
      column.upper = value;
      if (value >= 0 || column.lower_given) return;
      column.lower = -infinity;
      return warn("a negative upper bound on its own makes the lower bound minus infinity",
                  "readers differ on this, so state the lower bound");
    }
    if (type == "fx" || type == "bv") column.upper = type == "bv" ? 1 : value;
    if (type == "fr" || type == "pl") column.upper = infinity;
    if (type == "pl") return;
    column.lower = type == "fr" || type == "mi" ? -infinity : value;
    column.lower_given = true;
  }

  void read_square() {
    expect(count() == 3 || count() == 5, "two columns and a number");
    QpsColumn& column = column_of(field(0));
    for (std::size_t i = 1; i < count(); i += 2) {
      const double value = number(i + 1);
      if (&column_of(field(i)) == &column) {
        column.square += value / 2;
      } else if (value != 0) {
        if (cross_terms_.value.empty()) first_cross_term_ = lines_.place();
        cross_terms_.add(static_cast<Index>(&column - columns_.data()),
                         static_cast<Index>(&column_of(field(i)) - columns_.data()), value);
      }
    }
  }

  /// The objective has x'Qx/2. QUADOBJ lists one triangle of Q, and QMATRIX both; other writers differ, so the entries
  /// tell.
  [[nodiscard]] bool lists_both_triangles() const {
    std::vector<std::tuple<Index, Index, double>> entries;
    entries.reserve(cross_terms_.value.size());
    for (std::size_t e = 0; e < cross_terms_.value.size(); ++e)
      entries.emplace_back(cross_terms_.first[e], cross_terms_.second[e], cross_terms_.value[e]);
    std::ranges::sort(entries);
    const auto mirrored = std::ranges::count_if(entries, [&](const auto& entry) {
      const auto& [i, j, value] = entry;
      const auto found = std::ranges::lower_bound(entries, std::tuple(j, i, -infinity));
      return found != entries.end() && std::get<0>(*found) == j && std::get<1>(*found) == i;
    });
    const bool both = mirrored == std::ssize(entries);
    if ((mirrored > 0 && !both) || (matrix_section_ == "quadobj" && both) || (matrix_section_ == "qmatrix" && !both)) {
      fail(first_cross_term_, "it is unclear whether these cross terms are meant once or twice",
           "list each pair of columns once under QUADOBJ, or in both orders under QMATRIX");
    }
    return both;
  }

  [[nodiscard]] Separable cross_terms(Variables& variables) const {
    const std::size_t count = cross_terms_.value.size();
    const Indices factors = list_of(
        2 * count, [&](std::size_t i) { return (i % 2 == 0 ? cross_terms_.first : cross_terms_.second)[i / 2]; });
    Separable products = members_of({Composite::Type::product, count, Separable::of(factors, {}, first_cross_term_),
                                     list_of(2 * count, [](std::size_t i) { return i / 2; }), first_cross_term_},
                                    variables);
    products.multiply(Column(cross_terms_.value) * (lists_both_triangles() ? 0.5 : 1));
    return products.summed(Indices::repeat(0, count), 1);
  }

  template <class Member>
  [[nodiscard]] Column column_values(Member member) const {
    return tabulate(columns_.size(), [&](std::size_t j) { return columns_[j].*member; });
  }

  /// Each run of columns of one kind is one family.
  [[nodiscard]] std::shared_ptr<Variables> make_variables(std::vector<Bounds>& bounds) const {
    auto variables = std::make_shared<Variables>();
    const Column lower = column_values(&QpsColumn::lower);
    const Column upper = column_values(&QpsColumn::upper);
    const auto kind = [&](std::size_t j) { return std::pair(columns_[j].integer, columns_[j].or_zero); };
    for (std::size_t first = 0, end = 0; first < columns_.size(); first = end) {
      Texts names;
      for (; end < columns_.size() && kind(end) == kind(first); ++end) names.push_back(column_names_.names()[end]);
      const FieldPtr spelling = text_field(std::move(names));
      Family family{{"", domain_of({spelling, nullptr}), spelling, {}}, 0, columns_[first].integer};
      const Indices members = Indices::run(first, end - first);
      bounds.push_back({members, lower.gather(members), upper.gather(members), {}});
      if (columns_[first].or_zero) allow_zero(family, bounds.back());
      variables->add(std::move(family));
    }
    return variables;
  }

  void add_rows(Model& model) {
    const Indices kept = where(rows_.size(), [&](std::size_t i) { return rows_[i].type != 'N'; });
    Vec<Index> cell_of(rows_.size());
    Texts names;
    for (std::size_t k = 0; k < kept.size(); ++k) {
      cell_of[kept[k]] = to_index(k);
      names.push_back(row_names_.names()[kept[k]]);
    }
    for (Index& row : entry_rows_) row = cell_of[row];
    const FieldPtr spelling = text_field(std::move(names));
    auto relation = std::make_shared<Relation>(Relation{{"", domain_of({spelling, nullptr}), spelling, {}}, true});
    Separable body{
        kept.size(),
        0,
        {{Indices(std::move(entry_rows_)), Indices(std::move(entry_columns_)), Column(std::move(entries_)), {}, {}}}};
    add_link(model, *relation, std::move(body),
             tabulate(kept.size(), [&](std::size_t k) { return rows_[kept[k]].sides().first; }),
             tabulate(kept.size(), [&](std::size_t k) { return rows_[kept[k]].sides().second; }));
    model.relations.push_back(std::move(relation));
  }

  Model finish() {
    while (lines_.next()) {
      if (field(0) == "QUADOBJ" || field(0) == "QMATRIX" || field(0) == "ROWS")
        fail(lines_.place(), "this section stands after ENDATA", "move ENDATA to the end");
    }
    if (columns_.empty()) fail(lines_.place(), "the file has no columns", "list the variables under COLUMNS");
    const Indices all = Indices::run(0, columns_.size());
    const Indices one_cell = Indices::repeat(0, all.size());
    std::vector<Bounds> bounds;
    const std::shared_ptr<Variables> variables = make_variables(bounds);
    Model model{variables, Named{objective_ != no_index ? std::string(row_names_.names()[objective_]) : ""}, maximize_};
    model.cost = {1,
                  objective_ != no_index ? -rows_[objective_].side : 0,
                  {{one_cell, all, column_values(&QpsColumn::cost), {}, {}},
                   {one_cell, all, column_values(&QpsColumn::square), Formula(Fn::power, {Formula()}, {2}), {}}}};
    if (!cross_terms_.value.empty()) model.cost.add(cross_terms(*variables));
    model.cost.multiply(model.sense());
    model.bounds = std::move(bounds);
    add_rows(model);
    model.warnings = std::move(warnings_);
    return model;
  }

  QpsLines lines_;
  Section section_ = nullptr;
  NameList row_names_, column_names_;
  std::vector<QpsRow> rows_;
  std::vector<QpsColumn> columns_;
  Vec<Index> entry_rows_, entry_columns_;
  Doubles entries_;
  solvers::QuadraticForm cross_terms_;
  Place first_cross_term_;
  std::string matrix_section_;
  std::vector<Index> last_column_;  ///< for each row, the last column that had an entry in it
  std::optional<std::string_view> side_set_, range_set_, bound_set_;
  std::string_view objective_name_;
  Index objective_ = no_index;
  bool maximize_;
  std::vector<Diagnostic> warnings_;
  bool integers_ = false;
};

}  // namespace

Model read_mps(std::shared_ptr<const lang::Source> source) {
  const auto read = [&](bool fixed) {
    Model model = QpsReader(*source, fixed).read();
    model.sources = source;
    return model;
  };
  try {
    return read(false);
  } catch (const Failure& as_free) {
    // A fixed-format file reads the same as a free one unless its names hold spaces.
    try {
      return read(true);
    } catch (const Failure& as_fixed) {
      if (as_fixed.diagnostic.place.line > as_free.diagnostic.place.line) throw;
    }
    throw;
  }
}

}  // namespace sep::runtime
