// Lists are streamed, so a million variables never become a tree of objects.

#include <ostream>

#include "lang/utf8.hpp"
#include "report/chapters.hpp"
#include "report/gain.hpp"
#include "report/report.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

std::string json_number(double value) { return std::isfinite(value) ? exact(value) : "null"; }

/// Broken UTF-8 becomes U+FFFD, and control characters are escaped so that the output cannot steer a terminal.
std::string json_string(std::string_view text) {
  std::string out = "\"";
  while (!text.empty()) {
    const auto [code, bytes] = lang::utf8::first(text);
    if (bytes == 0 || code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E)) {
      out += format("\\u{:04x}", bytes == 0 ? 0xFFFDU : static_cast<unsigned>(code));
    } else {
      if (code == '"' || code == '\\') out += '\\';
      out += text.substr(0, bytes);
    }
    text.remove_prefix(std::max<std::size_t>(bytes, 1));
  }
  return out + '"';
}

std::string string_or_null(std::string_view text) { return text.empty() ? "null" : json_string(text); }

template <class Item>
void write_list(std::ostream& out, std::string_view key, std::size_t count, Item item) {
  out << ",\n  \"" << key << "\": [";
  for (std::size_t i = 0; i < count && out; ++i) out << (i == 0 ? "\n    " : ",\n    ") << item(i);
  out << (count == 0 ? "]" : "\n  ]");
}

std::string place_fields(const lang::Excerpt& place) {
  const auto count = [&](std::size_t value) { return place.line == 0 ? "null" : std::to_string(value); };
  return format(R"("file": {}, "line": {}, "column": {}, "length": {}, "label": {})", string_or_null(place.file),
                count(place.line), count(place.column), count(lang::utf8::length(place.marked)),
                string_or_null(place.label));
}

std::string diagnostic_object(const Diagnostic& diagnostic) {
  std::string related;
  for (const lang::Excerpt& place : diagnostic.related)
    related += format("{}{{{}}}", related.empty() ? "" : ", ", place_fields(place));
  // The label holds the witness, which a reader of the message alone must not miss.
  const std::string message =
      diagnostic.message + (diagnostic.place.label.empty() ? "" : ": " + diagnostic.place.label);
  return format(R"({{"severity": "{}", "message": {}, "help": {}, {}, "related": [{}]}})",
                lang::to_string(diagnostic.severity), json_string(message), string_or_null(diagnostic.help),
                place_fields(diagnostic.place), related);
}

void write_diagnostics(std::ostream& out, const std::vector<Diagnostic>& diagnostics) {
  write_list(out, "diagnostics", diagnostics.size(), [&](std::size_t i) { return diagnostic_object(diagnostics[i]); });
}

template <class Item>
std::string joined_items(std::size_t count, Item item) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += (i == 0 ? "" : ", ") + item(i);
  return text;
}

std::string json_member(std::string_view name, double value) {
  return format("{}: {}", json_string(name), json_number(value));
}

std::string baseline_object(const Outcome& outcome, const Comparison& today) {
  const auto breach = [&](std::size_t k) {
    return format(R"({{"name": {}, "message": {}}})", json_string(today.breaches[k].what.name),
                  json_string(wording_of(today.breaches[k])));
  };
  return format(R"({{"objective": {}, "feasible": {}, "gain": {}, "left_out": {}, "broken": {}, "worst": [{}]}})",
                json_number(today.objective), today.feasible ? format("{}", *today.feasible) : "null",
                json_number(gain_of(outcome)), today.left_out.size(), today.breach_count,
                joined_items(today.breaches.size(), breach));
}

std::string case_lists(const Outcome& outcome) {
  if (!outcome.has_point()) return R"(, "prices": null, "variables": null)";
  const auto price = [&](std::size_t i) {
    const Constraint constraint = outcome.constraint(i);
    return json_member(constraint.name, constraint.price);
  };
  const auto value = [&](std::size_t j) {
    return json_member(outcome.model->variables->name(j), outcome.answer.x[j] + 0.0);
  };
  const auto expression = [&](std::size_t k) { return std::apply(json_member, outcome.expression(k)); };
  return format(R"(, "prices": {{{}}}, "variables": {{{}}}, "expressions": {{{}}})",
                joined_items(outcome.listed().size(), price), joined_items(outcome.variable_count(), value),
                joined_items(outcome.expression_count(), expression));
}

/// The numbers of the variables or expressions that a report lists.
Indices listed_items(const Outcome& outcome, Topic topic, std::size_t count) {
  if (!outcome.part) return Indices::run(0, count);
  Vec<Index> items;
  for (const Chapter& chapter : chapters_of(outcome, topic)) {
    for (std::size_t k = 0; k < chapter.size(); ++k) items.push_back(chapter.items[k]);
  }
  std::ranges::sort(items);
  return Indices(std::move(items));
}

void write_parts(std::ostream& out, const Outcome& outcome, const PartsSummary& summary, const Style& style) {
  out << ",\n  \"ranks\": " << summary.ranks;
  write_list(out, "in_parts", summary.spread.size(), [&](std::size_t k) {
    const auto& [name, kind, members] = summary.spread[k];
    return format(R"({{"name": {}, "kind": "{}", "members": {}}})", json_string(name), kind, members);
  });
  if (style.verbose)
    out << format(",\n  \"bytes\": {{\"reduced\": {}, \"sent\": {}}}", outcome.traffic.reduced, outcome.traffic.sent);
}

void write_point(std::ostream& out, const Outcome& outcome) {
  const Indices variables = listed_items(outcome, Topic::variable, outcome.variable_count());
  write_list(out, "variables", variables.size(), [&](std::size_t k) {
    const Index j = variables[k];
    const Variable v = outcome.variable(j);
    return format(R"({{"name": {}, "value": {}, "at": {}, "price": {}, "marginal": {}, "lower": {}, "upper": {}{}}})",
                  json_string(v.name), json_number(v.value), string_or_null(to_string(v.at)), json_number(v.price),
                  json_number(v.marginal), json_number(v.lower), json_number(v.upper),
                  outcome.baseline ? R"(, "baseline": )" + json_number(outcome.baseline->x[j]) : "");
  });
  if (!outcome.expressions.empty()) {
    const Indices expressions = listed_items(outcome, Topic::expression, outcome.expression_count());
    write_list(out, "expressions", expressions.size(), [&](std::size_t k) {
      const auto [name, value] = outcome.expression(expressions[k]);
      return format(R"({{"name": {}, "value": {}}})", json_string(name), json_number(value));
    });
  }
  write_list(out, "constraints", outcome.listed().size(), [&](std::size_t i) {
    const Constraint c = outcome.constraint(i);
    return format(R"({{"name": {}, "value": {}, "price": {}, "lower": {}, "upper": {}}})", json_string(c.name),
                  json_number(c.value), json_number(c.price), json_number(c.lower), json_number(c.upper));
  });
}

void write_attempts(std::ostream& out, const std::vector<solvers::Attempt>& attempts) {
  write_list(out, "attempts", attempts.size(), [&](std::size_t i) {
    const solvers::Attempt& attempt = attempts[i];
    return format(R"({{"name": {}, "outcome": "{}", "error": {}, "steps": {}, "seconds": {}}})",
                  json_string(attempt.name), to_string(attempt.ending), json_number(attempt.error), attempt.steps,
                  show(attempt.seconds, 6));
  });
}

std::string certificate_object(const Outcome& outcome) {
  const solvers::Answer& answer = outcome.answer;
  if (!outcome.has_point() && answer.kind == solvers::Proof::none) return "null";
  const auto error = [&](double value) { return json_number(outcome.has_point() ? value : not_a_number); };
  return format(R"({{"kind": "{}", "primal": {}, "dual": {}, "gap": {}}})", name_of(answer.kind),
                error(answer.certificate.primal), error(answer.certificate.dual), error(answer.certificate.gap));
}

std::string named_numbers(const std::vector<std::string>& names, const std::vector<double>& numbers) {
  if (numbers.empty() && !names.empty()) return "null";
  return "{" + joined_items(numbers.size(), [&](std::size_t i) { return json_member(names[i], numbers[i]); }) + "}";
}

}  // namespace

void write_json(std::ostream& out, const Outcome& outcome, const Style& style) {
  const solvers::Answer& answer = outcome.answer;
  out << format("{{\n  \"status\": \"{}\",\n  \"form\": {},\n  \"method\": {},\n  \"steps\": {},\n  \"objective\": {}",
                to_string(outcome.status), string_or_null(name_of(outcome.form())),
                string_or_null(name_of(answer.method)), answer.steps, json_number(outcome.objective()));
  if (outcome.searched() || outcome.has_point()) out << ",\n  \"bound\": " << json_number(outcome.bound());
  if (outcome.searched()) out << ",\n  \"local_prices\": true";
  if (outcome.baseline) out << ",\n  \"baseline\": " << baseline_object(outcome, *outcome.baseline);
  if (outcome.part) write_parts(out, outcome, *outcome.part, style);
  if (!style.brief) write_point(out, outcome);
  out << ",\n  \"certificate\": " << certificate_object(outcome);
  if (style.verbose) write_attempts(out, answer.attempts);
  write_list(out, "printed", outcome.printed.size(), [&](std::size_t i) { return json_string(outcome.printed[i]); });
  write_diagnostics(out, outcome.diagnostics);
  out << format(",\n  \"seconds\": {{\"read\": {}, \"solve\": {}, \"check\": {}}}\n}}\n", show(outcome.read_seconds, 6),
                show(answer.solve_seconds, 6), show(answer.check_seconds, 6));
}

void write_json(std::ostream& out, const SweepData& sweep, const Style& style) {
  out << format("{{\n  \"status\": \"{}\",\n  \"parameter\": {},\n  \"exact_breakpoints\": {}",
                Reply{sweep.diagnostics, {}}.ok() ? "swept" : "error", json_string(sweep.parameter),
                sweep.has_exact_breakpoints);
  write_list(out, "points", sweep.points.size(), [&](std::size_t i) {
    const SweepPoint& point = sweep.points[i];
    const std::string lists =
        style.brief ? ""
                    : format(R"(, "prices": {}, "variables": {})", named_numbers(sweep.constraint_names, point.prices),
                             named_numbers(sweep.variable_names, point.values));
    return format(R"({{"value": {}, "status": "{}", "objective": {}{}}})", json_number(point.value),
                  to_string(point.status), json_number(point.objective), lists);
  });
  write_list(out, "breakpoints", sweep.breakpoints.size(), [&](std::size_t i) {
    const Breakpoint& point = sweep.breakpoints[i];
    return format(R"({{"value": {}, "variable": {}, "event": {}}})", json_number(point.value),
                  json_string(point.variable), json_string(point.event));
  });
  write_diagnostics(out, sweep.diagnostics);
  out << "\n}\n";
}

void write_json(std::ostream& out, const ScenarioData& data, const Style& style) {
  out << format("{{\n  \"status\": \"{}\"", data.cases.empty() ? "error" : "compared");
  write_list(out, "scenarios", data.cases.size(), [&](std::size_t k) {
    const Outcome& outcome = data.outcome(k);
    const auto setting = [&](std::size_t p) {
      const Setting& own = data.settings[k][p];
      return format("{}: {}", json_string(data.parameters[p]),
                    std::isnan(own.number) ? string_or_null(own.text) : json_number(own.number));
    };
    const auto message = [&](std::size_t i) { return diagnostic_object(outcome.diagnostics[i]); };
    return format(R"({{"name": {}, "status": "{}", "objective": {}, "parameters": {{{}}}{}, "diagnostics": [{}]}})",
                  json_string(data.cases[k].name), to_string(outcome.status), json_number(outcome.objective()),
                  joined_items(data.parameters.size(), setting), style.brief ? "" : case_lists(outcome),
                  joined_items(outcome.diagnostics.size(), message));
  });
  write_diagnostics(out, data.diagnostics);
  out << "\n}\n";
}

}  // namespace sep::runtime
