#include "survey.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

#include "problems.hpp"
#include "sep/lang/format.hpp"
#include "sep/runtime/interpreter.hpp"

namespace sep::lsp {
namespace {

/// Of a longer text file, only the first lines are read.
constexpr std::size_t largest_whole_table = std::size_t{4} << 20U;
constexpr std::size_t sampled_bytes = std::size_t{256} << 10U;
constexpr std::size_t most_shapes = 2'000;

/// An interpreter that reads no more of a table than an editor can wait for.
class SamplingModel {
 public:
  SamplingModel(const std::string& text, const std::string& path) {
    interpreter.set_file_reader([this](const std::string& file) { return read(file); });
    loaded = interpreter.load(text, path);
  }
  SamplingModel(const SamplingModel&) = delete;
  SamplingModel& operator=(const SamplingModel&) = delete;
  ~SamplingModel() = default;

  runtime::Interpreter interpreter;
  runtime::Reply loaded;
  bool is_sampled = false;
  std::string unreadable;

 private:
  std::optional<std::string> read(const std::string& path) {
    std::error_code error;
    const std::size_t size = std::filesystem::file_size(path, error);  // fails for a pipe, which could block
    std::ifstream file;
    if (!error) file.open(path, std::ios::binary);
    if (!file.is_open()) {
      unreadable = fmt::format("cannot read {}: {}", path, error ? error.message() : "it cannot be opened");
      return std::nullopt;
    }
    std::string bytes(size > largest_whole_table ? sampled_bytes : size, '\0');
    file.read(bytes.data(), std::ssize(bytes));
    const std::size_t line_end = bytes.find_last_of("\r\n");
    const bool is_packed = bytes.starts_with("PK\3\4") || bytes.starts_with("\x1f\x8b");
    if (bytes.size() == size || is_packed || line_end == std::string::npos) {
      const std::size_t known = bytes.size();
      bytes.resize(size);
      file.read(bytes.data() + known, static_cast<std::streamsize>(size - known));
      return bytes;
    }
    is_sampled = true;
    return bytes.substr(0, line_end + (bytes.starts_with("\xFF\xFE") ? 2 : 1));
  }
};

/// Whether it would be so whatever the rows that were not read.
bool is_about_names(const lang::Diagnostic& diagnostic) {
  constexpr auto signs = std::to_array<std::string_view>(
      {"` is not defined", "` is defined ", " has no column `", "there is no function `", "` is not a function",
       "` is a function", "` takes ", "` has no value", "the model has no objective", "cannot read "});
  return std::ranges::any_of(signs,
                             [&](std::string_view sign) { return diagnostic.message.find(sign) != std::string::npos; });
}

std::vector<lang::Diagnostic> diagnostics_of(SamplingModel& model) {
  std::vector<lang::Diagnostic> found =
      model.loaded.ok() ? model.interpreter.check().diagnostics() : model.loaded.diagnostics;
  for (lang::Diagnostic& one : found) {
    // The command line or a host may give it.
    if (one.message.ends_with("` has no value") || one.message.ends_with("` has no file"))
      one.severity = lang::Severity::note;
    if (one.message.ends_with(" is not available to this model"))
      std::tie(one.message, one.help) = std::pair(model.unreadable, "a table's file is looked for beside the model");
  }
  std::erase_if(found, [&](const lang::Diagnostic& one) { return model.is_sampled && !is_about_names(one); });
  return found;
}

/// Each table on its own, and without its keys, so that no other error hides its columns.
Json columns_of(const lang::Document& document, const std::string& path) {
  Json columns = Json::object();
  for (lang::Node table : document.statements) {
    if (table.kind != lang::Kind::table) continue;
    std::erase_if(table.children, [](const lang::Node& part) {
      return part.kind == lang::Kind::option && (part.text == "key" || part.text == "totals");
    });
    const std::string start = table.children[0].text + ".";
    Json& own = columns[table.children[0].text] = Json::array();
    for (const std::string& name : SamplingModel(lang::to_text(table) + " totals keep;", path).interpreter.names()) {
      if (name.starts_with(start)) own.push_back(name.substr(start.size()));
    }
  }
  return columns;
}

std::string shape_of(SamplingModel& model, const std::string& name, lang::Kind kind) {
  runtime::Interpreter& interpreter = model.interpreter;
  const auto value_of = [&](const std::string& expression) {
    const std::string text = interpreter.add(expression).text;
    return text.substr(0, text.find('\n'));
  };
  if (kind == lang::Kind::table) return model.is_sampled ? "" : value_of("count(" + name + ")") + " rows";
  std::vector<std::string> places;
  for (std::vector<std::string> keys; !(keys = interpreter.keys(name, places.size())).empty();) {
    places.push_back(model.is_sampled ? fmt::format("keys from {}", keys.front())
                                      : fmt::format("{} keys, {} to {}", keys.size(), keys.front(), keys.back()));
  }
  if (!places.empty()) return joined(places, " × ");
  return kind == lang::Kind::var                          ? "one variable"
         : kind == lang::Kind::param && !model.is_sampled ? "= " + value_of(name)
                                                          : "";
}

/// From the definitions alone, up to the first that is wrong.
Json shapes_of(const lang::Document& document, const std::string& path) {
  using enum lang::Kind;
  std::vector<const lang::Node*> definitions;
  for (const lang::Node& statement : document.statements) {
    if (std::ranges::count(std::array{param, set, table, def, var, let}, statement.kind) > 0 &&
        definitions.size() < most_shapes)
      definitions.push_back(&statement);
  }
  for (; !definitions.empty(); definitions.pop_back()) {
    std::string text;
    for (const lang::Node* statement : definitions) text += lang::to_text(*statement) + ";\n";
    SamplingModel model(text, path);
    if (model.interpreter.names().empty()) continue;
    Json shapes = Json::object();
    for (const lang::Node* statement : definitions) {
      for (const lang::Node& part : statement->children) {
        if (part.kind == item && statement->kind != def)
          shapes[part.text] = shape_of(model, part.text, statement->kind);
      }
    }
    return shapes;
  }
  return Json::object();
}

}  // namespace

void survey(const Text& text, const lang::Document& document, const std::string& path,
            const std::function<void(const Json&)>& tell) {
  tell({{"columns", columns_of(document, path)}});
  if (document.ok()) {
    SamplingModel model(text.bytes(), path);
    tell({{"problems", document.statements.empty() ? Json::array() : problems_of(diagnostics_of(model), text, path)}});
  }
  tell({{"shapes", shapes_of(document, path)}});
}

}  // namespace sep::lsp
