// Each script in tests/models has its expected output in comments: every line that starts with `#: ` must be found in
// the report or the diagnostics, in that order, with any run of spaces counting as one. A script may hold several
// models, divided by lines of `# ---`.

#include "support/helpers.hpp"
#include "support/targets.hpp"

namespace sep::test {
namespace {

std::string squeezed(std::string text) {
  text.erase(std::unique(text.begin(), text.end(), [](char a, char b) { return a == ' ' && b == ' '; }), text.end());
  return text;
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
    found = output.find(squeezed(line.substr(3)), found);
    CHECK_MESSAGE(found != std::string::npos, line);
    ++expectations;
  }
  CHECK(expectations > 0);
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
