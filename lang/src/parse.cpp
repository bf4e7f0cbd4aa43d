#include "sep/lang/parse.hpp"

#include <utility>

#include "grammar.hpp"

namespace sep::lang {
namespace {

// Past this, further errors are mostly echoes of the first ones.
constexpr std::size_t max_syntax_errors = 20;

}  // namespace

void run_grammar(Document& document, ParseOptions options, std::vector<Token>* tokens) {
  namespace peg = grammar::peg;
  const std::string_view text = document.source->text();
  peg::memory_input<peg::tracking_mode::lazy, peg::eol::lf_crlf, const char*> in(text.data(), text.size(), "");
  Builder builder(document, options, tokens);
  while (!in.empty() && document.diagnostics.size() < max_syntax_errors) {
    const auto start = in.iterator();
    try {
      peg::parse<peg::seq<grammar::gap, peg::sor<peg::eof, grammar::statement>>>(in, builder);
    } catch (const StatementFailed&) {
      builder.abandon_statement();
      if (document.unfinished) return;
      // Unwinding has rewound the input, so pass the leading gap again before looking for the statement's end.
      in.iterator() = start;
      peg::parse<peg::disable<grammar::gap, grammar::rest_of_statement>>(in, builder);
    }
  }
}

Document parse(std::string text, std::string name, ParseOptions options) {
  Document document;
  document.source = std::make_shared<const Source>(std::move(text), std::move(name));
  run_grammar(document, options, nullptr);
  return document;
}

}  // namespace sep::lang
