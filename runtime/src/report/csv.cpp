#include <array>
#include <cstring>
#include <ostream>

#include "report/chapters.hpp"
#include "report/listing.hpp"
#include "tables/cell_number.hpp"
#include "tables/csv_cursor.hpp"

namespace sep::runtime {
namespace {

constexpr std::array<std::string_view, 8> own_headers{"variable", "family", "value",    "lower",
                                                      "upper",    "at",     "marginal", "price"};

bool needs_quotes(std::string_view text) {
  static constexpr std::array<bool, 256> is_special = [] {
    std::array<bool, 256> table{};
    for (const char c : std::string_view(",;|\t\"\r\n")) table.at(static_cast<unsigned char>(c)) = true;
    return table;
  }();
  return std::ranges::any_of(text, [](char c) { return is_special[static_cast<unsigned char>(c)]; });
}

bool needs_guard(std::string_view cell) {
  return !cell.empty() && cell[0] < 'A' && needs_formula_guard(cell) && std::isnan(read_plain_number(cell));
}

/// Gathers cells into large pieces, as a stream is slow to take them one by one.
class CsvWriter {
 public:
  explicit CsvWriter(std::ostream& out) : out_(out), buffer_(2 * piece) {}

  /// For a cell that is known to need neither quotes nor a guard, in pieces.
  template <class... Pieces>
  void plain(Pieces... pieces) {
    make_room((pieces.size() + ...) + 1);
    (append(pieces), ...);
    *at_++ = ',';
  }

  void text(std::string_view cell) {
    make_room(2 * cell.size() + 4);
    const bool guard = needs_guard(cell);
    if (guard || needs_quotes(cell)) {
      at_ = std::ranges::copy(std::string_view("\"'", guard ? 2 : 1), at_).out;
      for (const char c : cell) at_ = std::fill_n(at_, c == '"' ? 2 : 1, c);
      *at_++ = '"';
    } else {
      at_ = std::ranges::copy(cell, at_).out;
    }
    *at_++ = ',';
  }

  /// NaN is a blank cell. Finding the digits takes most of the time, and a number is often one that was just written.
  void number(double value) {
    make_room(longest_exact + 1);
    constexpr std::uint64_t stir = 0x9E3779B97F4A7C15U;
    Spelled& known = recent_[std::bit_cast<std::uint64_t>(value) * stir >> 58U];
    if (value == 0) {
      *at_++ = '0';
    } else if (known.value == value) {
      std::memmove(at_, known.digits, longest_exact);
      at_ += known.size;
    } else if (!std::isnan(value)) {
      const char* digits = std::exchange(at_, write_exact(at_, value));
      known = {value, digits, at_ - digits};
    }
    *at_++ = ',';
  }

  void end_row() { at_[-1] = '\n'; }
  void flush() {
    out_.write(buffer_.data(), at_ - buffer_.data());
    at_ = buffer_.data();
    recent_ = {};
  }

 private:
  static constexpr std::size_t piece = std::size_t{1} << 17U;

  struct Spelled {
    double value = not_a_number;
    const char* digits = nullptr;  ///< in the buffer
    std::ptrdiff_t size = 0;
  };

  /// Cells are too short to be worth a call of memcpy.
  void append(std::string_view letters) {
    char* out = at_;
    for (const char c : letters) *out++ = c;
    at_ = out;
  }
  void make_room(std::size_t bytes) {
    if (static_cast<std::size_t>(at_ - buffer_.data()) + bytes > buffer_.size()) renew(bytes);
  }
  [[gnu::noinline]] void renew(std::size_t bytes) {
    flush();
    buffer_.resize(std::max(buffer_.size(), bytes));
    at_ = buffer_.data();
  }

  std::ostream& out_;
  std::vector<char> buffer_;
  char* at_ = buffer_.data();
  std::array<Spelled, 64> recent_{};
};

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

  /// For each column, the family's place that it holds; past its places if none.
  [[nodiscard]] std::vector<std::size_t> places_of(std::size_t family) const {
    std::vector<std::size_t> places(headers_.size(), SIZE_MAX);
    for (std::size_t d = 0; d < columns_[family].size(); ++d) places[columns_[family][d]] = d;
    return places;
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

/// The cells that name one member after another, without a new string for each.
class MemberNames {
 public:
  /// `columns` has the place of the family's keys that each key column holds.
  MemberNames(const Named& family, std::vector<std::size_t> columns)
      : family_(family),
        columns_(std::move(columns)),
        is_plain_(!needs_quotes(family.name) && !needs_guard(family.name)) {
    for (Keys& keys : family.domain && !family.spelling ? family.domain->places() : std::vector<Keys>())
      places_.push_back({keys.field->texts(), keys.field->range_start(), std::move(keys)});
  }

  void write(std::size_t member, CsvWriter& csv) {
    using namespace std::string_view_literals;
    bool is_plain = is_plain_;
    for (KeyPlace& place : places_) is_plain = place.move_to(member) && is_plain;
    if (is_plain && places_.size() == 1) {
      csv.plain(std::string_view(family_.name), "["sv, places_[0].key, "]"sv);
    } else {
      csv.text(name_of(member));
    }
    const auto put = [&](std::string_view cell) { is_plain ? csv.plain(cell) : csv.text(cell); };
    put(family_.name);
    for (const std::size_t place : columns_) put(place < places_.size() ? places_[place].key : "");
  }

 private:
  struct KeyPlace {
    const Texts* texts;
    std::optional<double> start;
    Keys keys;
    std::string_view key;
    std::array<char, longest_exact> digits;

    /// Returns whether the key can be written as it is.
    bool move_to(std::size_t member) {
      const Index cell = keys.cells[member];
      key = texts != nullptr
                ? (*texts)[cell]
                : std::string_view(digits.data(),
                                   write_exact(digits.data(), start ? *start + cell : keys.field->numbers()[cell]));
      return (texts == nullptr && start) || (!needs_quotes(key) && !needs_guard(key));
    }
  };

  const std::string& name_of(std::size_t member) {
    name_ = places_.empty() ? family_.member_name(member) : family_.name;
    for (const KeyPlace& place : places_) (name_ += &place == places_.data() ? '[' : ',') += place.key;
    return places_.empty() ? name_ : name_ += ']';
  }

  const Named& family_;
  std::vector<std::size_t> columns_;
  bool is_plain_;
  std::vector<KeyPlace> places_;
  std::string name_;
};

void write_figures(CsvWriter& csv, const Outcome& outcome, std::size_t j) {
  const bool is_variable = j < outcome.variable_count();
  const Variable v =
      is_variable ? outcome.measure(j) : Variable{{},           outcome.expression(j - outcome.variable_count()).second,
                                                  not_a_number, not_a_number,
                                                  At::between,  not_a_number,
                                                  not_a_number};
  for (const double figure : {v.value, v.lower, v.upper}) csv.number(figure);
  csv.plain(to_string(v.at));
  for (const double figure : {v.marginal, v.price}) csv.number(figure);
  if (outcome.baseline) csv.number(is_variable ? outcome.baseline->x[j] : not_a_number);
  csv.end_row();
}

void write_listing(std::ostream& out, const Listing& listing) {
  CsvWriter csv(out);
  for (const std::string& header : listing.header) csv.text(header);
  csv.end_row();
  for (std::size_t r = 0; r < listing.rows && out; ++r) {
    for (const ListedCell& cell : listing.row(r)) {
      const auto* text = std::get_if<std::string>(&cell);
      text != nullptr ? csv.text(*text) : csv.number(std::get<double>(cell));
    }
    csv.end_row();
  }
  csv.flush();
}

}  // namespace

void write_csv(std::ostream& out, const Outcome& outcome, const Style& /*style*/) {
  std::vector<const Named*> families;
  for (const Family& family :
       outcome.has_point() ? std::span(outcome.model->variables->families()) : std::span<const Family>())
    families.push_back(&family);
  for (const Expression& expression : outcome.expressions) families.push_back(&expression.named);
  const KeyColumns keys(families);
  CsvWriter csv(out);
  for (const std::string_view header : std::span(own_headers).first(2)) csv.text(header);
  for (const std::string& header : keys.headers()) csv.text(header);
  for (const std::string_view header : std::span(own_headers).subspan(2)) csv.text(header);
  if (outcome.baseline) csv.text("baseline");
  csv.end_row();
  for (std::size_t f = 0, j = 0; f < families.size(); ++f) {
    if (!outcome.lists(*families[f])) {
      j += families[f]->size();
      continue;
    }
    MemberNames names(*families[f], keys.places_of(f));
    for (std::size_t member = 0, size = families[f]->size(); member < size && out; ++member, ++j) {
      names.write(member, csv);
      write_figures(csv, outcome, j);
    }
  }
  csv.flush();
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
