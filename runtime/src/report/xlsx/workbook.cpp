#include "report/xlsx/workbook.hpp"

#include <minizip/zip.h>

#include <ostream>
#include <set>

#include "lang/utf8.hpp"
#include "support/words.hpp"
#include "tables/workbook/sheet.hpp"

namespace sep::runtime {
namespace {

constexpr std::string_view xml_start = R"(<?xml version="1.0" encoding="UTF-8" standalone="yes"?>)";
constexpr std::string_view schemas = "http://schemas.openxmlformats.org";
/// Text has the format for text, so that it stays text when it is edited.
constexpr std::string_view cell_styles =
    R"(<numFmts count="1"><numFmt numFmtId="164" formatCode="#,##0.00##"/></numFmts>)"
    R"(<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>)"
    R"(<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>)"
    R"(<fills count="3"><fill><patternFill patternType="none"/></fill>)"
    R"(<fill><patternFill patternType="gray125"/></fill>)"
    R"(<fill><patternFill patternType="solid"><fgColor rgb="FFE4EAF3"/></patternFill></fill></fills>)"
    R"(<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>)"
    R"(<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs><cellXfs count="5">)"
    R"(<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>)"
    R"(<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyAlignment="1">)"
    R"(<alignment horizontal="left" indent="1"/></xf>)"
    R"(<xf numFmtId="49" fontId="1" fillId="2" borderId="0" xfId="0" applyFont="1" applyFill="1" applyAlignment="1">)"
    R"(<alignment horizontal="left" indent="1"/></xf>)"
    R"(<xf numFmtId="49" fontId="1" fillId="2" borderId="0" xfId="0" applyFont="1" applyFill="1" applyAlignment="1">)"
    R"(<alignment horizontal="right"/></xf>)"
    R"(<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>)"
    R"(<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>)";
/// The order of `cell_styles`.
enum class CellStyle : std::uint8_t { number, text, text_header, number_header, fraction };

/// Only how a number is shown is rounded.
CellStyle style_of(double number) {
  constexpr std::pair<double, double> with_decimals{0.1, 1e8};
  const double size = std::abs(number);
  return size >= with_decimals.first && size < with_decimals.second && size != std::floor(size) ? CellStyle::fraction
                                                                                                : CellStyle::number;
}

// What spreadsheets allow.
constexpr std::size_t longest_cell = 32'767;
constexpr std::size_t longest_sheet_name = 31;

/// What XML cannot hold is written as _x001B_, and so text that looks like such an escape is escaped itself.
std::string xml_text(std::string_view text) {
  std::string out;
  text = text.substr(0, lang::utf8::align(text, std::min(text.size(), longest_cell)));
  while (!text.empty()) {
    const auto [code, bytes] = lang::utf8::first(text);
    const bool starts_escape = text.starts_with("_x") && text.size() > 6 && text[6] == '_';
    if (bytes == 0 || code == 0xFFFE || code == 0xFFFF) {
      out += "\uFFFD";
    } else if (starts_escape || (code < 0x20 && code != '\n' && code != '\t')) {
      out += format("_x{:04X}_", static_cast<unsigned>(code));
    } else if (code == '<' || code == '>' || code == '&' || code == '"') {
      out += format("&#{};", static_cast<unsigned>(code));
    } else {
      out += text.substr(0, bytes);
    }
    text.remove_prefix(std::max<std::size_t>(bytes, 1));
  }
  return out;
}

/// A zip archive in memory, where only a lack of it can make a step fail.
class Archive {
 public:
  Archive() {
    zlib_filefunc64_def functions = file_.functions();
    zip_ = zipOpen2_64("", APPEND_STATUS_CREATE, nullptr, &functions);
    if (zip_ == nullptr) throw std::bad_alloc();
  }
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  ~Archive() {
    if (zip_ != nullptr) zipClose(zip_, nullptr);
  }

  void start(const std::string& part) {
    constexpr int quick_level = 2;
    zip_fileinfo fixed_date{};
    std::tie(fixed_date.tmz_date.tm_year, fixed_date.tmz_date.tm_mday) = std::pair(1980, 1);
    require(
        zipOpenNewFileInZip(zip_, part.c_str(), &fixed_date, nullptr, 0, nullptr, 0, nullptr, Z_DEFLATED, quick_level));
    add(xml_start);
  }
  void add(std::string_view text) {
    require(zipWriteInFileInZip(zip_, text.data(), static_cast<unsigned>(text.size())));
  }
  void add_part(const std::string& part, std::string_view text) {
    start(part);
    add(text);
  }
  std::string_view finish() {
    require(zipClose(std::exchange(zip_, nullptr), nullptr));
    return file_.content;
  }

 private:
  static void require(int code) {
    if (code != ZIP_OK) throw std::bad_alloc();
  }

  MemoryFile file_;
  zipFile zip_ = nullptr;
};

/// As much of a listing as one sheet holds. Every page has the header, and the first column.
class SheetPage {
 public:
  SheetPage(const Listing& listing, std::size_t first_row, std::size_t first_column)
      : listing_(listing), first_row_(first_row), rows_(std::min(listing.rows - first_row, most_sheet_rows - 1)) {
    for (std::size_t c = first_column; c < listing.header.size() && columns_.size() < most_sheet_columns; ++c)
      columns_.push_back(c);
    for (std::size_t k = 0; k < columns_.size(); ++k) letters_.push_back(column_letters(k));
  }

  void write(Archive& archive) const {
    constexpr std::size_t rows_measured = 200;
    std::vector<ListedRow> top;
    for (std::size_t r = 0; r < std::min(rows_, rows_measured); ++r) top.push_back(listing_.row(first_row_ + r));
    archive.add(
        format(R"(<worksheet xmlns="{}/spreadsheetml/2006/main"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>)"
               R"(<dimension ref="A1:{}{}"/><sheetViews><sheetView workbookViewId="0">)"
               R"(<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>)"
               R"(<cols>{}</cols><sheetData><row r="1">)",
               schemas, letters_.back(), rows_ + 1, widths(top)));
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      const bool is_over_numbers = !top.empty() && std::holds_alternative<double>(top[0][columns_[k]]);
      archive.add(cell(k, 1, listing_.header[columns_[k]],
                       is_over_numbers ? CellStyle::number_header : CellStyle::text_header));
    }
    for (std::size_t r = 0; r < rows_; ++r) {
      const ListedRow row = listing_.row(first_row_ + r);
      std::string line = format(R"(</row><row r="{}">)", r + 2);
      for (std::size_t k = 0; k < columns_.size(); ++k) line += cell(k, r + 2, row[columns_[k]], CellStyle::text);
      archive.add(line);
    }
    archive.add(R"(</row></sheetData><pageSetup orientation="landscape" fitToHeight="0"/></worksheet>)");
  }

 private:
  [[nodiscard]] std::string cell(std::size_t k, std::size_t line, const ListedCell& content, CellStyle style) const {
    if (const auto* number = std::get_if<double>(&content))
      return std::isfinite(*number) ? format(R"(<c r="{}{}" s="{}"><v>{}</v></c>)", letters_[k], line,
                                             static_cast<int>(style_of(*number)), exact(*number))
                                    : "";
    const auto& text = std::get<std::string>(content);
    return text.empty() ? ""
                        : format(R"(<c r="{}{}" s="{}" t="inlineStr"><is><t xml:space="preserve">{}</t></is></c>)",
                                 letters_[k], line, static_cast<int>(style), xml_text(text));
  }

  [[nodiscard]] std::string widths(const std::vector<ListedRow>& top) const {
    constexpr std::size_t number_width = 12;
    constexpr std::size_t widest = 50;
    std::string markup;
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      std::size_t width = std::max(number_width, lang::utf8::length(listing_.header[columns_[k]]));
      for (const ListedRow& row : top) {
        if (const auto* text = std::get_if<std::string>(&row[columns_[k]]))
          width = std::max(width, lang::utf8::length(*text));
      }
      // Text can run on past the last column, whose numbers should stay near their names.
      const auto has_number = [&](const ListedRow& row) { return std::holds_alternative<double>(row.back()); };
      if (columns_[k] + 1 == listing_.header.size() && std::ranges::any_of(top, has_number))
        width = std::min(width, 2 * number_width);
      markup += format(R"(<col min="{0}" max="{0}" width="{1}" customWidth="1"/>)", k + 1, std::min(width, widest) + 4);
    }
    return markup;
  }

  const Listing& listing_;
  std::size_t first_row_, rows_;
  std::vector<std::size_t> columns_{0};
  std::vector<std::string> letters_;
};

/// A name that spreadsheets take: short, without their special characters, and unlike the others in any case.
std::string free_sheet_name(std::string_view title, std::set<std::string>& taken) {
  std::string plain = lang::printable(title);
  std::ranges::replace_if(
      plain, [](char c) { return std::string_view("[]:*?/\\'").find(c) != std::string_view::npos; }, ' ');
  for (std::size_t copy = 1;; ++copy) {
    const std::string ending = copy == 1 ? "" : format(" ({})", copy);
    const std::size_t length = lang::utf8::align(plain, std::min(plain.size(), longest_sheet_name - ending.size()));
    std::string name = format("{}{}", trimmed(std::string_view(plain).substr(0, length)), ending);
    if (!name.empty() && taken.insert(folded(name)).second) return name;
  }
}

void add_contents(Archive& archive, const std::vector<std::string>& names) {
  const auto type = [](const std::string& part, std::string_view kind) {
    return format(R"(<Override PartName="/xl/{}" )"
                  R"(ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"/>)",
                  part, kind);
  };
  const auto link = [](std::size_t id, std::string_view kind, const std::string& target) {
    return format(R"(<Relationship Id="rId{}" Type="{}/officeDocument/2006/relationships/{}" Target="{}"/>)", id,
                  schemas, kind, target);
  };
  const auto all_links = [](const std::string& links) {
    return format(R"(<Relationships xmlns="{}/package/2006/relationships">{}</Relationships>)", schemas, links);
  };
  std::string types = type("workbook.xml", "sheet.main") + type("styles.xml", "styles");
  std::string links = link(names.size() + 1, "styles", "styles.xml");
  std::string sheets;
  for (std::size_t k = 1; k <= names.size(); ++k) {
    types += type(format("worksheets/sheet{}.xml", k), "worksheet");
    links += link(k, "worksheet", format("worksheets/sheet{}.xml", k));
    sheets += format(R"(<sheet name="{0}" sheetId="{1}" r:id="rId{1}"/>)", xml_text(names[k - 1]), k);
  }
  archive.add_part(
      "[Content_Types].xml",
      format(R"(<Types xmlns="{}/package/2006/content-types"><Default Extension="xml" ContentType="application/xml"/>)"
             R"(<Default Extension="rels" )"
             R"(ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{}</Types>)",
             schemas, types));
  archive.add_part("_rels/.rels", all_links(link(1, "officeDocument", "xl/workbook.xml")));
  archive.add_part("xl/_rels/workbook.xml.rels", all_links(links));
  archive.add_part(
      "xl/workbook.xml",
      format(R"(<workbook xmlns="{0}/spreadsheetml/2006/main" xmlns:r="{0}/officeDocument/2006/relationships">)"
             R"(<bookViews><workbookView/></bookViews><sheets>{1}</sheets></workbook>)",
             schemas, sheets));
  archive.add_part("xl/styles.xml",
                   format(R"(<styleSheet xmlns="{}/spreadsheetml/2006/main">{}</styleSheet>)", schemas, cell_styles));
}

}  // namespace

void write_workbook(std::ostream& out, const std::vector<Listing>& listings) {
  std::vector<SheetPage> pages;
  std::vector<std::string> names;
  std::set<std::string> taken{"history"};  // Excel keeps this name for itself
  for (const Listing& listing : listings) {
    for (std::size_t column = 1; column == 1 || column < listing.header.size(); column += most_sheet_columns - 1) {
      for (std::size_t row = 0; row == 0 || row < listing.rows; row += most_sheet_rows - 1) {
        pages.emplace_back(listing, row, column);
        names.push_back(free_sheet_name(listing.title, taken));
      }
    }
  }
  Archive archive;
  add_contents(archive, names);
  for (std::size_t k = 0; k < pages.size(); ++k) {
    archive.start(format("xl/worksheets/sheet{}.xml", k + 1));
    pages[k].write(archive);
  }
  out << archive.finish();
}

}  // namespace sep::runtime
