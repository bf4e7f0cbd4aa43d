// sepopt._core: the Interpreter and its answers as they are. sepopt/_core.pyi has the types.

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <sstream>

#include "cells.hpp"
#include "sep/lang/parse.hpp"
#include "watch.hpp"

namespace sep::python {
namespace {

using runtime::Interpreter;
using runtime::Options;
using runtime::Reply;
using runtime::Result;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

nb::list list_of(const std::vector<lang::Diagnostic>& diagnostics) {
  nb::list list;
  for (const lang::Diagnostic& one : diagnostics) {
    list.append(nb::make_tuple(to_string(one.severity), text_of(one.message), text_of(one.help),
                               text_of(one.place.file), one.place.line, one.place.column, text_of(render(one))));
  }
  return list;
}

/// What a result, a sweep and scenarios have in common.
template <class Report>
nb::class_<Report> bind_report(nb::module_& module, const char* name) {
  return nb::class_<Report>(module, name)
      .def("diagnostics", [](const Report& report) { return list_of(report.diagnostics()); })
      .def("save", &Report::save, WithoutGil())
      .def("write", [](const Report& report, runtime::Format kind) {
        std::ostringstream out;
        {
          const nb::gil_scoped_release released;
          report.write(out, kind, {});
        }
        return text_of(out.view());
      });
}

nb::tuple variable_columns(const Result& result) {
  nb::list names;
  std::vector<double> figures;
  for (std::size_t j = 0; j < result.variable_count(); ++j) {
    const runtime::Variable one = result.variable(j);
    names.append(text_of(one.name));
    figures.insert(figures.end(), {one.value, one.lower, one.upper, one.marginal, one.price});
  }
  return nb::make_tuple(names, array_of(std::move(figures)));
}

void bind_result(nb::module_& module) {
  bind_report<Result>(module, "Result")
      .def("status", [](const Result& result) { return to_string(result.status()); })
      .def("form", &Result::form)
      .def("method", &Result::method)
      .def("objective", &Result::objective)
      .def("bound", &Result::bound)
      .def("certificate",
           [](const Result& result) {
             const solvers::Certificate errors = result.certificate();
             return nb::make_tuple(result.certificate_kind(), errors.primal, errors.dual, errors.gap);
           })
      .def("printed", &Result::printed)
      .def("value", &Result::value)
      .def("price", &Result::price)
      .def("variable_count", &Result::variable_count)
      .def("variable_columns", variable_columns)
      .def("series_names", &Result::series_names)
      .def("series", [](const Result& result, std::string_view name, runtime::Quantity quantity, bool as_arrow) {
        std::optional<runtime::Series> series = result.series(name, quantity);
        return series ? nb::object(tuple_of(std::move(*series), as_arrow)) : nb::none();
      });
}

void bind_comparisons(nb::module_& module) {
  bind_report<runtime::Sweep>(module, "Sweep")
      .def("ok", &runtime::Sweep::ok)
      .def("variable_names", &runtime::Sweep::variable_names)
      .def("constraint_names", &runtime::Sweep::constraint_names)
      .def("points",
           [](const runtime::Sweep& sweep) {
             nb::list points;
             for (const runtime::SweepPoint& at : sweep.points())
               points.append(nb::make_tuple(at.value, to_string(at.status), at.objective, array_of(at.prices),
                                            array_of(at.values)));
             return points;
           })
      .def("breakpoints", [](const runtime::Sweep& sweep) {
        nb::list all;
        for (const runtime::Breakpoint& at : sweep.breakpoints())
          all.append(nb::make_tuple(at.value, at.variable, at.event));
        return all;
      });
  bind_report<runtime::Scenarios>(module, "Scenarios")
      .def("ok", &runtime::Scenarios::ok)
      .def("cases", [](const runtime::Scenarios& scenarios) {
        nb::list cases;
        for (const runtime::Scenario& one : scenarios.cases())
          cases.append(nb::make_tuple(one.name, Result(one.result)));
        return cases;
      });
}

/// A table's key columns, or for a parameter the name of each set that it is declared over.
std::vector<std::string> index_of(const lang::Node& statement) {
  std::vector<std::string> names;
  for (const lang::Node& part : statement.children) {
    if (part.kind != lang::Kind::option || part.text != "key") continue;
    for (const lang::Node& column : part.children) names.push_back(column.text);
  }
  if (const lang::Node* indexing = statement.children[0].find(lang::Kind::indexing)) {
    for (const lang::Node& binding : indexing->children)
      names.push_back(binding.children[0].kind == lang::Kind::name ? binding.children[0].text : "");
  }
  return names;
}

/// For each name that can be given data: "param" or "table", and its index.
nb::dict inputs_of(const Interpreter& model) {
  nb::dict kinds;
  for (const std::string& text : model.statements()) {
    if (text.find_first_of("pPtT") != 0) continue;
    const lang::Document document = lang::parse(text + ";");
    for (const lang::Node& statement : document.statements) {
      if (statement.kind == lang::Kind::param || statement.kind == lang::Kind::table)
        kinds[statement.children[0].text.c_str()] =
            nb::make_tuple(statement.kind == lang::Kind::param ? "param" : "table", index_of(statement));
    }
  }
  return kinds;
}

Reply set_array(Interpreter& model, const std::string& name, nb::handle values, nb::handle axes) {
  Views views;
  std::vector<runtime::Axis> own;
  for (const nb::handle axis : axes) own.push_back({nb::cast<std::size_t>(axis[0]), views.of_all(axis[1])});
  return model.set_parameter_array(name, views.of(name, values), own);
}

Reply set_table(Interpreter& model, const std::string& name, nb::handle columns) {
  Views views;
  const std::vector<runtime::ColumnView> own = views.of_all(columns);
  const nb::gil_scoped_release released;
  return model.set_table_view(name, own);
}

runtime::Scenarios run_scenarios(Interpreter& model, nb::handle cases, const nb::tuple& settings) {
  Views views;
  const bool is_file = nb::isinstance<nb::str>(cases);
  const std::string path = is_file ? nb::cast<std::string>(cases) : "";
  const std::vector<runtime::ColumnView> columns = is_file ? std::vector<runtime::ColumnView>() : views.of_all(cases);
  return Watch(settings).run([&](const Options& options) {
    return is_file ? model.scenarios(path, options) : model.scenarios_from(columns, options);
  });
}

void bind_interpreter(nb::module_& module) {
  nb::class_<Interpreter>(module, "Interpreter")
      .def(nb::init())
      .def("load", &Interpreter::load, WithoutGil())
      .def("load_file", &Interpreter::load_file, WithoutGil())
      .def("inputs", inputs_of)
      .def("set_number", nb::overload_cast<const std::string&, double>(&Interpreter::set_parameter))
      .def("set_array", set_array)
      .def("set_table", set_table)
      .def("set_table_file", &Interpreter::set_table_file)
      .def("refresh_tables", &Interpreter::refresh_tables)
      .def("save", &Interpreter::save, WithoutGil())
      .def("check", &Interpreter::check, WithoutGil())
      .def("solve",
           [](Interpreter& model, const nb::tuple& settings) {
             return Watch(settings).run([&](const Options& options) { return model.solve(options); });
           })
      .def("explain",
           [](Interpreter& model, const std::string& name, const nb::tuple& settings) {
             return Watch(settings).run([&](const Options& options) { return model.explain(name, options); });
           })
      .def("sweep",
           [](Interpreter& model, const std::string& name, double from, double to, std::size_t steps,
              const nb::tuple& settings) {
             return Watch(settings).run(
                 [&](const Options& options) { return model.sweep(name, from, to, steps, options); });
           })
      .def("scenarios", run_scenarios);
}

void bind_all(nb::module_& module) {
  using runtime::Format;
  using runtime::Quantity;
  // A notebook's results are alive until it ends.
  nb::set_leak_warnings(false);
  nb::enum_<Format>(module, "Format")
      .value("text", Format::text)
      .value("json", Format::json)
      .value("html", Format::html);
  nb::enum_<Quantity>(module, "Quantity")
      .value("level", Quantity::value)
      .value("price", Quantity::price)
      .value("lower", Quantity::lower)
      .value("upper", Quantity::upper)
      .value("marginal", Quantity::marginal);
  nb::class_<Reply>(module, "Reply")
      .def("ok", &Reply::ok)
      .def("text", [](const Reply& reply) { return text_of(reply.text); })
      .def("diagnostics", [](const Reply& reply) { return list_of(reply.diagnostics); });
  bind_result(module);
  bind_comparisons(module);
  bind_interpreter(module);
}

}  // namespace
}  // namespace sep::python

NB_MODULE(_core, module) { sep::python::bind_all(module); }  // NOLINT(performance-unnecessary-value-param)
