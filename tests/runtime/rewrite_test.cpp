#include "rewrite/rewrite.hpp"

#include "session/session.hpp"
#include "support/helpers.hpp"

namespace sep::test {
namespace {

/// The status after `spoil` has planted a fault in the rewriting.
template <class Spoil>
solvers::Status status_when_spoilt(const std::string& text, Spoil spoil) {
  runtime::Session session;
  session.load(runtime::Bytes::of(text), "m.sep", false);
  runtime::Peeled peeled(session.compiled().model(), runtime::Tactic::ratios_first);
  spoil(peeled);
  const runtime::Rewritten rewritten{std::make_shared<runtime::Peeled>(peeled), lower(peeled, peeled.objective.body)};
  return solve_rewritten(rewritten, {}, {}).trial.answer.status;
}

TEST_CASE("a wrong rule or undo costs the answer, and does not falsify it") {
  using runtime::Peeled;
  const std::string model = "var x, y >= 0; maximize x*y^2; norm([x, 2*y]) <= 3";
  CHECK(status_when_spoilt(model, [](Peeled&) {}) == solvers::Status::optimal);
  const std::vector<std::function<void(Peeled&)>> faults{
      [](Peeled& peeled) { peeled.objective.body.parts[0].weight = -1.001; },
      [](Peeled& peeled) { peeled.objective.outer.clear(); },
      [](Peeled& peeled) { peeled.rows.at(0).side = 9.001; },
      [](Peeled& peeled) { peeled.rows.at(0).side_rate *= 1.001; },
      [](Peeled& peeled) {
        peeled.rows.at(0).body.parts[0].weight = peeled.rows.at(0).body.parts[0].weight * 2;
        peeled.rows.at(0).side_rate = 5;
      },
      [](Peeled& peeled) { peeled.rows.at(0).side = 8.9; },
  };
  for (const auto& fault : faults) CHECK(status_when_spoilt(model, fault) == solvers::Status::stopped);
}

TEST_CASE("explanations and sweeps of a rewritten model are in the written units") {
  Interpreter interpreter;
  REQUIRE(interpreter.add("param r = 2; var x, y <= 1.5; let area = x*y; maximize x + y; c: norm([x, y]) <= r").ok());
  CHECK(interpreter.solve().value("area") == near(2));
  CHECK(has(interpreter.explain().text, "`norm([x, y])`: this is monotone in what it holds"));
  CHECK(has(interpreter.explain("x").text, "1 in c: 0.70710678 a unit, at the price 1.4142136"));
  CHECK(has(interpreter.explain("c").text, "At 2.12132034"));
  const runtime::Sweep sweep = interpreter.sweep("r", 1, 2.1, 2);
  REQUIRE(sweep.points().size() == 3);
  CHECK(sweep.points()[0].objective == near(std::sqrt(2)));
  CHECK(sweep.points()[0].prices[0] == near(std::sqrt(2)));
}

}  // namespace
}  // namespace sep::test
