#include "model/mps/reader.hpp"

#include "model/mps/lines.hpp"
#include "model/mps/problem.hpp"
#include "tables/cell_number.hpp"

namespace sep::runtime {
namespace {

/// By the format's convention, a bound this large stands for none.
constexpr double mps_infinity = 1e20;

class QpsReader : QpsProblem {
 public:
  QpsReader(const lang::Source& source, bool fixed) : lines_(source, fixed) {
    maximize_ = source.text().starts_with("*SENSE:Max");  // as PuLP writes it
  }

  /// Counts the lines that it has taken up in `progress`.
  Model read(std::size_t& progress) {
    for (; lines_.next(); ++progress) {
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
                                                             {"lazycons", &QpsReader::read_row},
                                                             {"usercuts", &QpsReader::read_row},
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
    for (const std::string_view other : {"qcmatrix", "sos", "sets", "csection", "indicators", "pwlobj", "gencons",
                                         "pwlcon", "pwlnam", "scenarios", "delayedrows", "modelcuts"}) {
      if (word == other && count() <= (word == "csection" ? 4 : 2))
        fail_unsupported(lines_.place(), format("the section {} is not supported", field(0)),
                         "only linear rows and a quadratic objective can be read");
    }
    if (word.starts_with('q')) matrix_section_ = word;
    const auto* known = std::ranges::find(sections, word, [](const auto& entry) { return entry.first; });
    const bool takes_value = word == "name" || word == "objsense" || word == "objname" || word == "qsection";
    if (known == sections.end() || (count() > 1 && !takes_value) || (word == "name" && !rows_.empty())) return false;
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
    const std::string word = folded(field(count() - 1));
    const bool stands_alone = count() == 1 || (count() == 2 && folded(field(0)) == "objsense");
    expect(stands_alone && (word == "min" || word == "max" || word.starts_with("minim") || word.starts_with("maxim")),
           "MIN or MAX");
    maximize_ = word.starts_with("max");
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
      if (first_marker_.source == nullptr) first_marker_ = lines_.place();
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
    column.is_bounded = true;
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

  Model finish() {
    while (lines_.next()) {
      if (field(0) == "QUADOBJ" || field(0) == "QMATRIX" || field(0) == "ROWS")
        fail(lines_.place(), "this section stands after ENDATA", "move ENDATA to the end");
    }
    if (columns_.empty()) fail(lines_.place(), "the file has no columns", "list the variables under COLUMNS");
    if (!objective_name_.empty() && (objective_ == no_index || row_names_.find(objective_name_) != objective_)) {
      fail(lines_.place(objective_name_),
           format("OBJNAME names `{}`, but no row of type N after it has that name", shortened(objective_name_)),
           "spell it as under ROWS, and put OBJNAME before ROWS");
    }
    bound_marked_integers();
    return to_model();
  }

  void bound_marked_integers() {
    const Indices open =
        where(columns_.size(), [&](std::size_t j) { return columns_[j].integer && !columns_[j].is_bounded; });
    if (open.empty()) return;
    for (std::size_t k = 0; k < open.size(); ++k) columns_[open[k]].upper = 1;
    const auto name = [&](std::size_t k) { return shortened(column_names_.names()[open[k]]); };
    warnings_.push_back(
        diagnostic_at(first_marker_,
                      format("marked integers with no bounds are 0 or 1, as in CPLEX, Gurobi, HiGHS and GLPK: {}",
                             listed(open.size(), name, 3)),
                      "for any whole number from 0 up, give the column a PL bound", Severity::note));
  }

  QpsLines lines_;
  Section section_ = nullptr;
  std::vector<Index> last_column_;  ///< for each row, the last column that had an entry in it
  std::optional<std::string_view> side_set_, range_set_, bound_set_;
  std::string_view objective_name_;
  Place first_marker_;
  bool integers_ = false;
};

}  // namespace

Model read_mps(std::shared_ptr<const lang::Source> source) {
  std::size_t free_progress = 0;
  std::size_t fixed_progress = 0;
  const auto read = [&](bool fixed) {
    Model model = QpsReader(*source, fixed).read(fixed ? fixed_progress : free_progress);
    model.sources = source;
    return model;
  };
  try {
    return read(false);
  } catch (const Failure&) {
    // A fixed-format file reads the same as a free one unless its names hold spaces.
    try {
      return read(true);
    } catch (const Failure&) {
      if (fixed_progress > free_progress) throw;
    }
    throw;
  }
}

}  // namespace sep::runtime
