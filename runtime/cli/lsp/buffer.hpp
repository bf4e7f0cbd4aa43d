#pragma once

#include "outline.hpp"

namespace sep::lsp {

/// An open document, and the answers about places in it.
struct Buffer {
  std::string uri;
  Json version;
  Text text;
  lang::Document document;
  Outline outline;
  Json problems = Json::array();
  /// From the latest survey that got so far, which may be of an earlier text.
  Json columns = Json::object(), shapes = Json::object();
  bool needs_survey = false;

  void set_text(std::string bytes);

  [[nodiscard]] Json completions(std::size_t offset) const;
  [[nodiscard]] Json hover(std::size_t offset) const;
  [[nodiscard]] Json definition(std::size_t offset) const;
  [[nodiscard]] Json formatting() const;

 private:
  /// The tables whose columns may follow `owner` and a dot.
  [[nodiscard]] std::vector<std::string> tables_behind(const Token& owner) const;
  [[nodiscard]] std::optional<std::string> table_with(const Token& column) const;
  [[nodiscard]] std::string about(const Symbol& symbol) const;
};

}  // namespace sep::lsp
