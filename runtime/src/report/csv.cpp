#include <array>
#include <ostream>

#include "report/chapters.hpp"
#include "report/listing.hpp"
#include "tables/cell_number.hpp"
#include "tables/csv_cursor.hpp"

namespace sep::runtime {
namespace {

constexpr std::array<std::string_view, 8> own_headers{"variable", "family", "value",    "lower",
                                                      "upper",    "at",     "marginal", "price"};

std::string csv_number(double value) { return std::isnan(value) ? "" : exact(value); }

std::string csv_text(std::string_view text) {
  const bool guard = needs_formula_guard(text) && std::isnan(read_plain_number(text));
  if (!guard && text.find_first_of(",;|\t\"\r\n") == std::string_view::npos) return std::string(text);
  std::string cell = guard ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

/// The columns that hold keys. A key that comes from a table keeps its header there, so the two join by name.
class KeyColumns {
 public:
  explicit KeyColumns(const std::vector<const Named*>& families) {
    for (const Named* family : families) {
      std::vector<std::size_t>& own = columns_.emplace_back();
      for (std::string header :
           family->domain && !family->spelling ? headers_for(*family->domain) : std::vector<std::string>()) {
        while (std::ranges::count(own_headers, folded(header)) > 0 || std::ranges::count(own, position_of(header)) > 0)
          header += "_key";
        own.push_back(position_of(header));
        if (own.back() == headers_.size()) headers_.push_back(header);
      }
    }
  }

  [[nodiscard]] const std::vector<std::string>& headers() const { return headers_; }

  [[nodiscard]] std::string cells(std::size_t family, const std::vector<Keys>& places, std::size_t member) const {
    std::string text;
    for (std::size_t column = 0; column < headers_.size(); ++column) {
      const auto d = static_cast<std::size_t>(std::ranges::find(columns_[family], column) - columns_[family].begin());
      text += "," + (d < columns_[family].size() ? csv_text(places[d].field->label(places[d].cells[member])) : "");
    }
    return text;
  }

 private:
  static std::vector<std::string> headers_for(const Domain& domain) {
    std::vector<std::string> headers = key_headers_of(domain);
    for (std::size_t p = 0; p < headers.size(); ++p) {
      if (headers[p].empty()) headers[p] = headers.size() == 1 ? "key" : format("key{}", p + 1);
    }
    return headers;
  }
  [[nodiscard]] std::size_t position_of(const std::string& header) const {
    return static_cast<std::size_t>(std::ranges::find(headers_, header) - headers_.begin());
  }

  std::vector<std::string> headers_;
  std::vector<std::vector<std::size_t>> columns_;  ///< for each family and dimension
};

void write_listing(std::ostream& out, const Listing& listing) {
  const auto write_row = [&](const ListedRow& row) {
    for (const ListedCell& cell : row) {
      const auto* text = std::get_if<std::string>(&cell);
      out << (text != nullptr ? csv_text(*text) : csv_number(std::get<double>(cell)))
          << (&cell == &row.back() ? '\n' : ',');
    }
  };
  write_row({listing.header.begin(), listing.header.end()});
  for (std::size_t r = 0; r < listing.rows && out; ++r) write_row(listing.row(r));
}

}  // namespace

void write_csv(std::ostream& out, const Outcome& outcome, const Style& /*style*/) {
  std::vector<const Named*> families;
  for (const Family& family :
       outcome.has_point() ? std::span(outcome.model->variables->families()) : std::span<const Family>())
    families.push_back(&family);
  for (const Expression& expression : outcome.expressions) families.push_back(&expression.named);
  const KeyColumns keys(families);
  out << "variable,family";
  for (const std::string& header : keys.headers()) out << ',' << csv_text(header);
  out << ",value,lower,upper,at,marginal,price" << (outcome.baseline ? ",baseline\n" : "\n");
  const auto figures = [&](std::size_t j) {
    if (j >= outcome.variable_count())
      return csv_number(outcome.expression(j - outcome.variable_count()).second) +
             (outcome.baseline ? ",,,,,," : ",,,,,");
    const Variable v = outcome.variable(j);
    return format("{},{},{},{},{},{}{}", csv_number(v.value), csv_number(v.lower), csv_number(v.upper), to_string(v.at),
                  csv_number(v.marginal), csv_number(v.price),
                  outcome.baseline ? "," + csv_number(outcome.baseline->x[j]) : "");
  };
  for (std::size_t f = 0, j = 0; f < families.size(); ++f) {
    const Named& family = *families[f];
    const std::vector<Keys> places = family.domain ? family.domain->places() : std::vector<Keys>();
    for (std::size_t member = 0; member < family.size() && out; ++member, ++j)
      out << format("{},{}{},{}\n", csv_text(family.member_name(member)), csv_text(family.name),
                    keys.cells(f, places, member), figures(j));
  }
}

void write_csv(std::ostream& out, const SweepData& sweep, const Style& /*style*/) {
  write_listing(out, points_listing(sweep));
}

void write_csv(std::ostream& out, const ScenarioData& data, const Style& /*style*/) {
  const SideBySide prices = prices_side_by_side(data);
  const SideBySide values = values_side_by_side(data);
  Listing listing = cases_listing(data);
  for (const std::string& name : prices.names) listing.header.push_back(format("price({})", name));
  listing.header.insert(listing.header.end(), values.names.begin(), values.names.end());
  listing.row = [&, start = listing.row](std::size_t k) {
    ListedRow row = start(k);
    for (const SideBySide* figures : {&prices, &values}) {
      for (std::size_t i = 0; i < figures->names.size(); ++i) row.emplace_back(figures->at(i, k));
    }
    return row;
  };
  write_listing(out, listing);
}

}  // namespace sep::runtime
