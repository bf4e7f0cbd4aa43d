#include "exercise.hpp"
#include "sep/lang/format.hpp"

namespace {

/// Large ranges are within the limits, but would spend the whole run on a few inputs.
bool has_large_range(const sep::lang::Document& document) {
  using sep::lang::Kind;
  bool large = false;
  for (const auto& statement : document.statements) {
    walk(statement, [&](const sep::lang::Node& node) {
      if (node.kind != Kind::range) return;
      for (const auto& end : node.children)
        large = large || (end.kind != Kind::name && (end.kind != Kind::number || end.number > 30));
    });
  }
  return large;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const sep::lang::Document document = sep::lang::parse(text_of(data, size));
  const sep::lang::Document tidy = sep::lang::parse(format(document));
  if (tidy.statements.size() != document.statements.size() || format(tidy) != tidy.source->text()) std::abort();
  if (!has_large_range(document))
    exercise(text_of(data, size), "m.sep", "name,zone,c\na,east,1\nb,east,2.5\nc,west,\n");
  return 0;
}
