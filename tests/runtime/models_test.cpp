// Each script in tests/models has its expected output in comments. A script may hold several models, divided by lines
// of `# ---`. The first `#: ` line of a model starts with its status, which must be the result's. Every `#: ` line must
// be found in the report or the diagnostics, in that order, as whole words and whole numbers. A number that ends in
// `...` stands for any that begins so, and any run of spaces counts as one.

#include "support/helpers.hpp"
#include "support/targets.hpp"

namespace sep::test {
namespace {

std::string squeezed(std::string text) {
  text.erase(std::unique(text.begin(), text.end(), [](char a, char b) { return a == ' ' && b == ' '; }), text.end());
  return text;
}

/// Whether the characters on either side of `at` belong to one word or number.
bool is_inside_a_token(std::string_view text, std::size_t at) {
  if (at == 0 || at >= text.size()) return false;
  const auto is_digit = [&](std::size_t i) {
    return i < text.size() && std::isdigit(static_cast<unsigned char>(text[i])) != 0;
  };
  const auto is_letter = [&](std::size_t i) { return std::isalnum(static_cast<unsigned char>(text[i])) != 0; };
  const bool starts_digits = is_digit(at) && (text[at - 1] == '-' || text[at - 1] == '+' || text[at - 1] == '.');
  return (is_letter(at - 1) && is_letter(at)) || starts_digits ||
         (is_digit(at - 1) && text[at] == '.' && is_digit(at + 1));
}

/// Where `wanted` first stands whole in `text`, from `from` on.
std::size_t find_whole(std::string_view text, std::string_view wanted, std::size_t from) {
  const bool is_open = wanted.ends_with("...");
  wanted.remove_suffix(is_open ? 3 : 0);
  for (; (from = text.find(wanted, from)) != std::string::npos; ++from) {
    std::size_t end = from + wanted.size();
    if (is_open) end = std::min(text.find_first_not_of("0123456789", end), text.size());
    if (!is_inside_a_token(text, from) && !is_inside_a_token(text, end)) break;
  }
  return from;
}

void check_script(const std::filesystem::path& path, const std::string& model) {
  Interpreter interpreter;
  const runtime::Reply loaded = interpreter.load(model, path.string());
  const Result result = loaded.ok() ? interpreter.solve() : Result(loaded);
  const std::string output = squeezed(written(result, runtime::Format::text) + said(result.diagnostics()));
  INFO(path.string(), "\n", model, "gave\n", output);
  std::istringstream lines(model);
  std::size_t found = 0;
  int expectations = 0;
  for (std::string line; std::getline(lines, line) && found != std::string::npos;) {
    if (!line.starts_with("#: ")) continue;
    const std::string wanted = squeezed(line.substr(3));
    if (expectations++ == 0) CHECK(wanted.substr(0, wanted.find(':')) == to_string(result.status()));
    if (wanted == to_string(result.status())) continue;
    found = find_whole(output, wanted, found);
    CHECK_MESSAGE(found != std::string::npos, line);
  }
  CHECK(expectations > 0);
}

TEST_CASE("an expectation matches only whole words and numbers") {
  for (const char* text : {"x = 1e+16", "x = 1.5", "x = 12", "max = 1"})
    CHECK(find_whole(text, "x = 1", 0) == std::string::npos);
  for (const char* text : {"-3", "0.3", "13", "1e+3"}) CHECK(find_whole(text, "3", 0) == std::string::npos);
  CHECK(find_whole("x = 12, x = 1.", "x = 1", 0) == 8);
  CHECK(find_whole("x = 1.1997", "x = 1.19...", 0) == 0);
  CHECK(find_whole("x = 1.1997e+20", "x = 1.19...", 0) == std::string::npos);
}

TEST_CASE("the model scripts give their expected output on every vector target") {
  on_every_target([] {
    for (const auto& path : files_below("tests/models", ".sep")) {
      const std::string text = read_file(path) + "# ---\n";
      for (std::size_t first = 0, end = 0; (end = text.find("# ---\n", first)) != std::string::npos; first = end + 6)
        check_script(path, text.substr(first, end - first));
    }
  });
}

TEST_CASE("every example is certified") {
  for (const auto& path : files_below("examples", ".sep")) {
    Interpreter interpreter;
    interpreter.load_file(path.string());
    const Result result = interpreter.solve();
    INFO(path.string());
    CHECK(result.status() == Status::optimal);
    CHECK(said(result.diagnostics()).empty());
  }
}

}  // namespace
}  // namespace sep::test
