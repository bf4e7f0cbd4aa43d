#include "audit/audit.hpp"

#include "session/session.hpp"
#include "support/helpers.hpp"

namespace sep::test {
namespace {

/// What the audit says of a solved model once `damage` has been done to its recognised form.
std::string audit_after(const runtime::Outcome& outcome, const std::function<void(runtime::Recognized&)>& damage) {
  runtime::Recognized recognized = *outcome.recognized;
  damage(recognized);
  return find_discrepancy(*outcome.model, recognized, outcome.answer.x, runtime::Audit::throughout).value_or("");
}

TEST_CASE("the audit sees a slope, a kink, a row's term or a bound that is not the model's") {
  using runtime::Recognized;
  for (const char* size : {"2", "2500"}) {
    runtime::Session session;
    session.load(
        runtime::Bytes::of(fmt::format(
            "var x[1..{}] >= -4, <= 9; var y; minimize sum(abs(x - 3) + x^2) - log(y); sum(exp(x/9)) + y <= 1e6",
            size)),
        "m.sep", false);
    const runtime::Outcome& model = *session.solve({});
    REQUIRE(model.status == Status::optimal);
    CHECK(audit_after(model, [](Recognized&) {}).empty());
    CHECK(has(
        audit_after(model, [](Recognized& own) { own.instance.costs[0].slope = own.instance.costs[0].slope + 1e-6; }),
        "a function of"));
    const auto move_kinks = [](Recognized& own) {
      for (solvers::Term& term : own.instance.costs)
        std::tie(term.from, term.to) = std::pair(term.from + 1e-3, term.to + 1e-3);
    };
    CHECK(has(audit_after(model, move_kinks), "a function of x[1]"));
    CHECK(has(audit_after(model, [](Recognized& own) { own.instance.rows[0].terms.pop_back(); }), "a function of"));
    CHECK(has(audit_after(model, [](Recognized& own) { own.bounds.upper = own.bounds.upper - 1; }),
              "the bounds of x[1]"));
    CHECK(has(audit_after(model, [](Recognized& own) { own.bounds.lower = 0.5; }), "the bounds of"));
  }
}

TEST_CASE("the certificate's kind says what was proved") {
  const std::map<std::string, std::string> kinds{{"dual bound", "minimize x^2 + y^2; x + y = 1"},
                                                 {"forced", "minimize y^2; (y - 3)^4 <= 0"},
                                                 {"unit steps", "var a, b integer; minimize a^2 + 2*b^2; a + b = 7"},
                                                 {"search", "var a, b integer; minimize a^2 + b^2; 2*a + 3*b = 7"},
                                                 {"farkas", "minimize x^2 + y^2; x + y = 1; x + y = 2"},
                                                 {"exhaustion", "var a, b integer; minimize a^2; 2*a + 4*b = 7"},
                                                 {"ray", "minimize x - y; x + y = 1"},
                                                 {"asymptote", "var t, x >= 0; minimize t; 1/x <= t"}};
  for (const auto& [kind, model] : kinds) {
    const Result result = solve(model);
    CHECK(result.certificate_kind() == kind);
    CHECK(has(written(result, runtime::Format::json), fmt::format(R"("certificate": {{"kind": "{}")", kind)));
    CHECK(has(written(result, runtime::Format::text), "dual error") == (kind == "dual bound"));
  }
}

}  // namespace
}  // namespace sep::test
