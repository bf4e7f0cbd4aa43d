#pragma once

#include <unordered_map>

#include "model/model.hpp"
#include "solvers/squares.hpp"

namespace sep::runtime {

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
  bool is_bounded = false;  ///< whether BOUNDS names it
};

/// What the sections of an MPS file say.
class QpsProblem {
 protected:
  Model to_model();

  NameList row_names_, column_names_;
  std::vector<QpsRow> rows_;
  std::vector<QpsColumn> columns_;
  Vec<Index> entry_rows_, entry_columns_;
  Doubles entries_;
  solvers::QuadraticForm cross_terms_;
  Place first_cross_term_;
  std::string matrix_section_;
  Index objective_ = no_index;
  bool maximize_ = false;
  std::vector<Diagnostic> warnings_;

 private:
  [[nodiscard]] bool lists_both_triangles() const;
  [[nodiscard]] Separable cross_terms(Variables& variables) const;
  [[nodiscard]] Column column_values(double QpsColumn::*member) const;
  [[nodiscard]] std::shared_ptr<Variables> make_variables(std::vector<Bounds>& bounds) const;
  void add_rows(Model& model);
};

}  // namespace sep::runtime
