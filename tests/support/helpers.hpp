#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>
#include <random>
#include <sstream>

#include "sep/runtime/interpreter.hpp"
#include "sep/solvers/problem.hpp"

namespace sep::test {

using runtime::Interpreter;
using runtime::Result;
using runtime::Status;

/// Equal to within a relative error, however small the numbers.
inline doctest::Approx near(double value, double tolerance = 1e-10) {
  return doctest::Approx(value).epsilon(tolerance).scale(value == 0 ? 1 : 0);
}

inline std::string said(const std::vector<lang::Diagnostic>& diagnostics) {
  std::string text;
  for (const lang::Diagnostic& diagnostic : diagnostics) text += lang::render(diagnostic);
  return text;
}

inline bool has(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

/// Solves a model whose tables are `files`.
inline Result solve(const std::string& model, const std::map<std::string, std::string>& files = {},
                    const runtime::Options& options = {}) {
  Interpreter interpreter;
  interpreter.set_file_reader(
      [&](const std::string& path) { return files.contains(path) ? std::optional(files.at(path)) : std::nullopt; });
  const runtime::Reply loaded = interpreter.load(model, model.starts_with("NAME") ? "m.qps" : "m.sep");
  return loaded.ok() ? interpreter.solve(options) : Result(loaded);
}

template <class Report>
std::string written(const Report& report, runtime::Format format) {
  std::ostringstream out;
  report.write(out, format);
  return out.str();
}

inline std::string read_file(const std::filesystem::path& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

/// The files with this ending below a folder of the project, in order.
inline std::vector<std::filesystem::path> files_below(const std::string& folder, const std::string& ending) {
  std::vector<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(std::filesystem::path(SEP_ROOT) / folder)) {
    if (entry.path().extension() == ending) paths.push_back(entry.path());
  }
  std::ranges::sort(paths);
  REQUIRE(!paths.empty());
  return paths;
}

/// Seeded, and the same with every standard library.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double real(double low, double high) { return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53; }
  int whole(int low, int high) { return low + static_cast<int>(engine_() % static_cast<unsigned>(high - low + 1)); }
  template <class Items>
  auto pick(const Items& items) {
    return items[engine_() % items.size()];
  }
  std::vector<double> reals(std::size_t count, double low, double high) {
    std::vector<double> values(count);
    for (double& value : values) value = real(low, high);
    return values;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace sep::test
