#include "exercise.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const char* options : {"key name", "decimal \",\"", "totals skip headers 2"}) {
    exercise(std::string("table t = \"t.csv\" ") + options +
                 "; set zones = t.zone; var x[t] <= t.c; minimize sum(x^2);"
                 "r[z in zones]: sum(x[g] for g in t if g.zone = z) <= 1; print t.name",
             "m.sep", text_of(data, size));
  }
  return 0;
}
