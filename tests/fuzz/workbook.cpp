// The input is a workbook's parts, divided by form feeds. They are zipped here, as few mutations leave an archive
// whole.

#include <zlib.h>

#include <vector>

#include "exercise.hpp"

namespace {

std::string little_endian(std::size_t value, unsigned bytes) {
  std::string text;
  for (unsigned k = 0; k < bytes; ++k) text += static_cast<char>(value >> (8 * k));
  return text;
}

std::string zipped(const std::vector<std::pair<std::string, std::string>>& parts) {
  std::string files;
  std::string directory;
  for (const auto& [name, content] : parts) {
    const std::vector<Bytef> bytes(content.begin(), content.end());
    const std::string common =
        little_endian(20, 2) + std::string(8, '\0') + little_endian(crc32_z(0, bytes.data(), bytes.size()), 4) +
        little_endian(content.size(), 4) + little_endian(content.size(), 4) + little_endian(name.size(), 4);
    directory.append("PK\1\2").append(little_endian(20, 2)).append(common).append(10, '\0');
    directory.append(little_endian(files.size(), 4)).append(name);
    files.append("PK\3\4").append(common).append(name).append(content);
  }
  return files + directory + "PK\5\6" + std::string(4, '\0') + little_endian(parts.size(), 2) +
         little_endian(parts.size(), 2) + little_endian(directory.size(), 4) + little_endian(files.size(), 4) +
         std::string(2, '\0');
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::vector<std::pair<std::string, std::string>> parts{
      {"xl/_rels/workbook.xml.rels", R"(<Relationships><Relationship Id="a" Type="/worksheet" Target="s.xml"/>)"
                                     R"(<Relationship Id="b" Type="/sharedStrings" Target="t.xml"/>)"
                                     R"(<Relationship Id="c" Type="/styles" Target="u.xml"/></Relationships>)"}};
  std::string rest = text_of(data, size);
  for (const char* name : {"xl/workbook.xml", "xl/t.xml", "xl/u.xml", "xl/s.xml"}) {
    const std::size_t end = std::min(rest.find('\f'), rest.size());
    parts.emplace_back(name, rest.substr(0, end));
    rest.erase(0, end + 1);
  }
  for (const char* options : {"key name", "headers 2 totals skip"}) {
    exercise(
        std::string("table t = \"t.csv\" ") + options + "; var x[t] <= t.c; minimize sum(x^2); print t.name, t.day",
        "m.sep", zipped(parts));
  }
  return 0;
}
