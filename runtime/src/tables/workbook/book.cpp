#include "tables/workbook/book.hpp"

#include <charconv>
#include <map>

#include "support/words.hpp"

namespace sep::runtime {
namespace {

struct ListedSheet {
  std::string name;
  std::string part;
  bool hidden = false;
};

int whole_number(std::string_view text) {
  int value = 0;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

std::string main_part(Package& package) {
  const std::vector<RelatedPart> parts = package.related_to("");
  const auto main = std::ranges::find(parts, "officeDocument", &RelatedPart::type);
  if (main != parts.end() && main->path.ends_with(".xml")) return main->path;
  if (main == parts.end() && package.has("xl/workbook.xml")) return "xl/workbook.xml";
  if (main != parts.end() || package.has("content.xml"))
    package.fail_damaged("it is .ods, .xlsb or the like, and not .xlsx");
  fail(package.asked_at(), format("{} is a zip archive, and not a workbook", package.name()),
       "unpack it, and name the table inside");
}

const ListedSheet& chosen_sheet(const std::vector<ListedSheet>& sheets, const std::optional<std::string>& wanted,
                                const Package& package) {
  if (sheets.empty()) package.fail_damaged("it has no sheet of cells");
  if (!wanted) {
    const auto visible = std::ranges::find(sheets, false, &ListedSheet::hidden);
    return visible != sheets.end() ? *visible : sheets[0];
  }
  auto found = std::ranges::find(sheets, *wanted, &ListedSheet::name);
  if (found == sheets.end())
    found = std::ranges::find(sheets, folded(trimmed(*wanted)),
                              [](const ListedSheet& sheet) { return folded(trimmed(sheet.name)); });
  if (found != sheets.end()) return *found;
  const auto name = [&](std::size_t k) { return format("\"{}\"", shortened(sheets[k].name)); };
  fail(package.asked_at(), format("{} has no sheet \"{}\"", package.name(), shortened(*wanted)),
       format("its sheets are {}", listed(sheets.size(), name, 40)));
}

Texts read_strings(Package& package, const std::string& part) {
  Texts strings;
  RichText text;
  package.parse(part, {[&](const XmlTag& tag) { text.open(tag.name); },
                       [&](std::string_view tag) { tag == "si" ? strings.push_back(text.take()) : text.close(tag); },
                       [&](std::string_view more) { text.add(more); }});
  return strings;
}

std::vector<Shown> read_styles(Package& package, const std::string& part) {
  std::vector<Shown> styles;
  std::map<int, Shown> own_formats;
  std::string_view list;
  const auto open = [&](const XmlTag& tag) {
    if (tag.name == "numFmts") list = "numFmts";
    if (tag.name == "cellXfs") list = "cellXfs";
    const int id = whole_number(tag["numFmtId"]);
    if (tag.name == "numFmt" && list == "numFmts") own_formats[id] = shown_by_format(tag["formatCode"]);
    if (tag.name == "xf" && list == "cellXfs")
      styles.push_back(own_formats.contains(id) ? own_formats[id] : shown_by_format(id));
  };
  package.parse(part, {open, [&](std::string_view tag) { list = tag == list ? "" : list; }});
  return styles;
}

}  // namespace

std::string RichText::unescaped(std::string_view stored) {
  constexpr std::size_t length = 7;
  std::string text;
  for (std::size_t at = 0; (at = stored.find("_x00")) != std::string_view::npos && at + length <= stored.size();) {
    unsigned code = 0;
    const char* last = &stored[at + length - 1];
    const bool is_escape = std::from_chars(&stored[at + 2], last, code, 16).ptr == last && *last == '_' && code < 0x80;
    text += stored.substr(0, at);
    text += is_escape ? static_cast<char>(code) : '_';
    stored.remove_prefix(at + (is_escape ? length : 1));
  }
  return std::string(trimmed(text += stored));
}

Book::Book(Package& package, const std::optional<std::string>& sheet) {
  const std::string main = main_part(package);
  const std::vector<RelatedPart> parts = package.related_to(main);
  std::map<std::string_view, std::string_view> worksheets;
  for (const RelatedPart& part : parts) {
    if (part.type == "worksheet") worksheets[part.id] = part.path;
  }
  std::vector<ListedSheet> sheets;
  package.parse(main, {[&](const XmlTag& tag) {
                  if (tag.name == "workbookPr") from_1904 = from_1904 || tag.is_set("date1904");
                  if (tag.name == "calcPr") awaits_calculation = tag.is_set("fullCalcOnLoad");
                  if (tag.name != "sheet" || !worksheets.contains(tag["id"])) return;
                  sheets.push_back({RichText::unescaped(tag["name"]), std::string(worksheets[tag["id"]]),
                                    tag["state"].ends_with("idden")});
                }});
  for (const ListedSheet& listed : sheets) sheet_names.push_back(listed.name);
  const ListedSheet& chosen = chosen_sheet(sheets, sheet, package);
  std::tie(sheet_name, sheet_part) = std::tie(chosen.name, chosen.part);
  const auto shared = std::ranges::find(parts, "sharedStrings", &RelatedPart::type);
  if (shared != parts.end() && package.has(shared->path)) strings = read_strings(package, shared->path);
  const auto formats = std::ranges::find(parts, "styles", &RelatedPart::type);
  if (formats != parts.end() && package.has(formats->path)) styles = read_styles(package, formats->path);
}

}  // namespace sep::runtime
