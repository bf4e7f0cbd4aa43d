#pragma once

#include <cstdint>
#include <cstdlib>
#include <sstream>

#include "sep/runtime/interpreter.hpp"

inline std::string text_of(const std::uint8_t* data, std::size_t size) { return {data, data + size}; }

/// Takes a model as far as it goes, and writes every report. Whatever file it names has the content `table`.
inline void exercise(const std::string& model, const std::string& name, const std::string& table) {
  using namespace sep::runtime;
  Interpreter interpreter;
  interpreter.set_file_reader([&](const std::string&) { return table; });
  const Reply loaded = interpreter.load(model, name);
  const Result result = loaded.ok() ? interpreter.solve({.threads = 1, .time_limit = 0.05}) : Result(loaded);
  if (result.status() != Status::optimal && result.diagnostics().empty()) std::abort();
  std::ostringstream out;
  for (const Format format : {Format::text, Format::json, Format::html})
    result.write(out, format, {.brief = result.variable_count() > 1000});
  for (const auto& diagnostic : result.diagnostics()) out << render(diagnostic);
  if (out.str().find('\x1b') != std::string::npos) std::abort();
  if (result.variable_count() <= 1000) result.write(out, Format::csv);
}
