// sep::lang alone: parse, report errors, walk the tree, and print it back.
#include <iostream>
#include <sep/lang/format.hpp>

int main() {
  using namespace sep::lang;
  const Document document = parse("minimize 4*x1^2+x2^2;\nx1 + x2 = 4x3", "plan.sep");
  for (const Diagnostic& diagnostic : document.diagnostics) std::cout << render(diagnostic);
  for (const Node& statement : document.statements) {
    std::cout << to_text(statement) << '\n';
    walk(statement, [&](const Node& node) {
      if (node.kind != Kind::name) return;
      std::cout << node.text << " at column " << document.source->position(node.span.begin).column << '\n';
    });
  }
}
