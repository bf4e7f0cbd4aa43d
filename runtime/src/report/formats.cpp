#include <array>
#include <filesystem>

#include "report/output_file.hpp"
#include "report/report.hpp"
#include "support/guard.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

struct Writer {
  Format format;
  std::string_view ending;
  void (*result)(std::ostream&, const Outcome&, const Style&);
  void (*sweep)(std::ostream&, const SweepData&, const Style&);
  void (*scenarios)(std::ostream&, const ScenarioData&, const Style&);
};

constexpr std::array writers{
    Writer{Format::text, ".txt", write_text, write_text, write_text},
    Writer{Format::json, ".json", write_json, write_json, write_json},
    Writer{Format::csv, ".csv", write_csv, write_csv, write_csv},
    Writer{Format::html, ".html", write_html, write_html, write_html},
    Writer{Format::xlsx, ".xlsx", write_xlsx, write_xlsx, write_xlsx},
};

const Writer& writer_for(Format kind) { return *std::ranges::find(writers, kind, &Writer::format); }

std::vector<std::string> inputs_of(const std::shared_ptr<const Script>& script) {
  return script ? script->input_files() : std::vector<std::string>();
}

template <class Report>
Reply save_report(const Report& report, const std::vector<std::string>& inputs, bool has_rows,
                  const std::string& path) {
  return reply_to([&](Reply&) {
    const auto* writer =
        std::ranges::find(writers, folded(std::filesystem::path(path).extension().string()), &Writer::ending);
    if (writer == writers.end())
      fail(Place{}, format("the name {} does not tell which format to write", path),
           "end it in .xlsx, .csv, .json, .html or .txt");
    if (writer->format == Format::csv && !has_rows)
      fail(Place{}, format("{} was not written, as there are no values", path), "");
    write_atomically(path, inputs, [&](std::ostream& out) { report.write(out, writer->format, {.unicode = true}); });
  });
}

}  // namespace

void Result::write(std::ostream& out, Format kind, const Style& style) const {
  writer_for(kind).result(out, *outcome_, style);
}
void Sweep::write(std::ostream& out, Format kind, const Style& style) const {
  writer_for(kind).sweep(out, *data_, style);
}
void Scenarios::write(std::ostream& out, Format kind, const Style& style) const {
  writer_for(kind).scenarios(out, *data_, style);
}

Reply Result::save(const std::string& path) const {
  return save_report(*this, inputs_of(outcome_->script), outcome_->has_point(), path);
}
Reply Sweep::save(const std::string& path) const {
  return save_report(*this, inputs_of(data_->script), !data_->points.empty(), path);
}
Reply Scenarios::save(const std::string& path) const {
  std::vector<std::string> inputs = inputs_of(data_->script);
  inputs.push_back(data_->file);
  return save_report(*this, inputs, ok(), path);
}

}  // namespace sep::runtime
