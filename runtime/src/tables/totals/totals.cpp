#include "tables/totals/totals.hpp"

#include "support/words.hpp"
#include "tables/totals/item_field.hpp"
#include "tables/totals/sums.hpp"

namespace sep::runtime {
namespace {

constexpr std::string_view totals_help =
    "end the table statement with `totals skip` to leave such rows out, or with `totals keep` if they are items";
constexpr std::string_view heading_help =
    "end the table statement with `headers 2` to make it part of the heading, or with `headers 1` if it is an item";

std::string label_of(const Survey& survey, std::size_t row) {
  return survey.labels.empty() ? "" : survey.table.columns[survey.naming_column(row)]->label(row);
}

std::string row_name(const Survey& survey, std::size_t row) {
  const std::string label = label_of(survey, row);
  return !label.empty()                 ? format("the row `{}`", shortened(label))
         : row == 0                     ? "the first row"
         : row + 1 == survey.table.rows ? "the last row"
                                        : "a row without a name";
}

Diagnostic about_row(const Survey& survey, std::size_t row, Severity severity, std::string message, std::string help) {
  Diagnostic said =
      survey.table.columns[survey.naming_column(row)]->fault(row, std::move(message), std::move(help), {});
  said.severity = severity;
  said.related.clear();
  return said;
}

/// Whether the first row has years above numbers that are none.
bool starts_with_years(const Survey& survey) {
  std::size_t years = 0;
  std::size_t unlike_next = 0;
  bool next_has_other = false;
  for (const auto& [column, numbers] : survey.figures) {
    if (std::isnan(numbers[0]) || (column == 0 && survey.wording(0) == Wording::hint)) continue;
    if (!is_year(numbers[0])) return false;
    ++years;
    unlike_next += numbers[1] > numbers[0] / 2 && numbers[1] < 2 * numbers[0] ? 0U : 1U;
    next_has_other = next_has_other || !is_year(numbers[1]);
  }
  const std::string label = folded(label_of(survey, 0));
  if (label == "year" || label == "jahr" || label == "année" || label == "año") return years > 0;
  return survey.wording(0) == Wording::hint ? (years >= 2 && next_has_other) || unlike_next > 0 : unlike_next >= 2;
}

/// The first of the last rows that have no figures and begin as footnotes do; else the number of rows.
std::size_t first_footnote(const Survey& survey) {
  std::size_t first = survey.table.rows;
  for (std::size_t row = first; row-- > 1 && !survey.figures.empty();) {
    if (std::ranges::any_of(survey.figures,
                            [&](const Survey::Figures& column) { return !std::isnan(column.numbers[row]); }))
      break;
    if (starts_as_footnote(label_of(survey, row))) first = row;
  }
  return first;
}

/// Whether the first row has words, and no number, above columns of numbers.
bool starts_with_units(const Survey& survey) {
  bool has_word = false;
  for (const auto& [column, numbers] : survey.figures) {
    if (!std::isnan(numbers[0])) return false;
    if (std::ranges::count(survey.read, column) == 0 || std::isnan(numbers[1])) continue;
    const std::string_view cell = (*survey.table.columns[column]->texts())[0];
    const bool has_digit = cell.find_first_of("123456789") == 0;
    has_word = has_word || (!is_missing_mark(cell) && (!has_digit || survey.wording(0) == Wording::hint));
  }
  return has_word;
}

Indices rows_not_labelled(const Survey& survey, const TableRequest& request) {
  std::vector<bool> is_named(survey.table.rows);
  for (const std::string& label : request.totals_labels) {
    const std::string wanted = folded(trimmed(label));
    bool is_found = false;
    // Many a column has blank cells, but only the first names the row.
    for (std::size_t k = 0; k < survey.labels.size() && (k == 0 || !wanted.empty()); ++k) {
      const Texts& cells = *survey.table.columns[survey.labels[k]]->texts();
      for (std::size_t row = 0; row < cells.size(); ++row) {
        if (folded(cells[row]) == wanted) is_named[row] = is_found = true;
      }
    }
    if (!is_found)
      fail(request.asked_at, format("{} has no row `{}` to leave out", request.name, shortened(label)),
           "after `totals`, spell each label as its cell does");
  }
  return where(is_named.size(), [&](std::size_t row) { return !is_named[row]; });
}

void keep_rows(Table& table, const Indices& rows, Doubts doubts, const Place& asked_at) {
  if (rows.empty()) fail(asked_at, format("{} has no rows but totals", table.name), "add a row for each item");
  const auto shared = std::make_shared<const Doubts>(std::move(doubts));
  for (FieldPtr& column : table.columns) column = item_field(column, rows, shared);
  table.rows = rows.size();
  table.keys = range_field(1, table.rows);
}

class RowJudge {
 public:
  RowJudge(const RawTable& raw, const TableRequest& request) : survey_(raw, request), request_(request) {
    if (!request.heading_lines && raw.table.rows > 1 && !raw.table.heading.empty()) doubt_first_row();
    if (request.totals == Totals::keep) return;
    if (request.totals == Totals::doubt && !raw.last_row.empty()) refuse_sure_total();
    for (const std::size_t row : rows_that_add_up(survey_)) set_aside(row, "looks like a total of other rows");
    for (std::size_t row = first_footnote(survey_); row < survey_.table.rows; ++row)
      set_aside(row, "looks like a footnote");
    for (std::size_t row = 0; row < survey_.wordings.size(); ++row) {
      if (survey_.wordings[row] == Wording::summary) set_aside(row, "looks like a total or a note");
      if (survey_.wordings[row] != Wording::part || std::ranges::binary_search(skipped_, row)) continue;
      doubts_.insert({row,
                      {"looks like a total",
                       format("if it is one, end the table statement with `totals \"{}\"`; if not, with `totals keep`",
                              shortened(label_of(survey_, row)))}});
    }
  }

  void apply_to(Table& table) {
    if (!skipped_.empty()) {
      const auto name = [&](std::size_t k) { return row_name(survey_, skipped_[k]); };
      table.warnings.push_back(diagnostic_at(
          request_.asked_at, format("left out of {} as totals: {}", table.name, listed(skipped_.size(), name, 5)), "",
          Severity::note));
    }
    warn(table.warnings);
    if (skipped_.empty() && doubts_.empty()) return;
    const auto is_item = [&](std::size_t row) { return !std::ranges::binary_search(skipped_, row); };
    keep_rows(table, where(table.rows, is_item), std::move(doubts_), request_.asked_at);
  }

 private:
  void doubt_first_row() {
    const bool has_years = starts_with_years(survey_);
    if (has_years || starts_with_units(survey_))
      doubts_[0] = {format("looks like a second header line, of {}", has_years ? "years" : "units"),
                    std::string(heading_help)};
  }

  void refuse_sure_total() const {
    const std::size_t last = survey_.table.rows - 1;
    if (!starts_as_total(label_of(survey_, last)) || !last_row_adds_up(survey_)) return;
    Diagnostic fault =
        about_row(survey_, last, Severity::error,
                  format("the last row of {} holds the totals of the others", request_.name), std::string(totals_help));
    fault.related.push_back(request_.asked_at.excerpt("the table is read here"));
    throw Failure(std::move(fault));
  }

  void set_aside(std::size_t row, const char* reason) {
    if (request_.totals != Totals::skip) {
      doubts_.insert({row, {reason, std::string(totals_help)}});
    } else if (const auto place = std::ranges::lower_bound(skipped_, row); place == skipped_.end() || *place != row) {
      skipped_.insert(place, row);
    }
  }

  /// One warning for each kind of doubt.
  void warn(std::vector<Diagnostic>& warnings) const {
    std::map<std::string_view, std::vector<std::size_t>> by_reason;
    for (const auto& [row, doubt] : doubts_) by_reason[doubt.reason].push_back(row);
    for (const auto& entry : by_reason) {
      const std::vector<std::size_t>& rows = entry.second;
      const auto other = [&](std::size_t k) { return row_name(survey_, rows[k + 1]); };
      const std::string others =
          rows.size() > 1 ? format("; so {} {}", rows.size() > 2 ? "do" : "does", listed(rows.size() - 1, other, 3))
                          : "";
      warnings.push_back(about_row(survey_, rows[0], Severity::warning,
                                   format("{} of {} {}, but counts as an item{}", row_name(survey_, rows[0]),
                                          request_.name, entry.first, others),
                                   doubts_.at(rows[0]).help));
    }
  }

  Survey survey_;
  const TableRequest& request_;
  std::vector<std::size_t> skipped_;  ///< in order
  Doubts doubts_;
};

}  // namespace

Table without_totals(RawTable raw, const TableRequest& request) {
  if (!request.totals_labels.empty()) {
    keep_rows(raw.table, rows_not_labelled(Survey(raw, request), request), {}, request.asked_at);
    raw.last_row.clear();
  }
  RowJudge(raw, request).apply_to(raw.table);
  return std::move(raw.table);
}

}  // namespace sep::runtime
