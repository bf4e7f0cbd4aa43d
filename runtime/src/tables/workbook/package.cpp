#include "tables/workbook/package.hpp"

#include <expat.h>
#include <minizip/unzip.h>

#include <filesystem>

#include "support/words.hpp"
#include "tables/gzip.hpp"

namespace sep::runtime {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.rfind(':') + 1); }

class XmlParser {
 public:
  XmlParser(const XmlHandlers& handlers, const Package& package)
      : handlers_(handlers), package_(package), parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_open, on_close);
    XML_SetCharacterDataHandler(parser_.get(), on_text);
    XML_SetStartDoctypeDeclHandler(parser_.get(), on_document_type);
  }

  /// An empty text is the end.
  void feed(std::string_view text, const std::string& part) {
    const XML_Status status =
        XML_Parse(parser_.get(), text.data(), static_cast<int>(text.size()), text.empty() ? 1 : 0);
    if (thrown_) std::rethrow_exception(thrown_);
    if (status != XML_STATUS_OK)
      package_.fail_damaged(format("in {}, {}", shortened(part), XML_ErrorString(XML_GetErrorCode(parser_.get()))));
    // Expat holds an unfinished tag whole, and may read it again with each block.
    since_event_ += text.size();
    if (since_event_ > longest_tag || depth_ > deepest)
      package_.fail_damaged(format("{} is not laid out as a workbook's parts are", shortened(part)));
  }

 private:
  static constexpr std::size_t longest_tag = std::size_t{1} << 22U;
  static constexpr std::size_t deepest = 200;

  /// An exception must not pass through C.
  template <class Call>
  static void guard(void* data, Call call) {
    XmlParser& self = *static_cast<XmlParser*>(data);
    self.since_event_ = 0;
    try {
      if (!self.thrown_) call(self);
    } catch (...) {
      self.thrown_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }
  static void on_open(void* data, const char* name, const char** attributes) {
    guard(data, [&](XmlParser& self) {
      ++self.depth_;
      self.handlers_.open({local_name(name), attributes});
    });
  }
  static void on_close(void* data, const char* name) {
    guard(data, [&](XmlParser& self) {
      --self.depth_;
      self.handlers_.close(local_name(name));
    });
  }
  static void on_text(void* data, const char* text, int size) {
    guard(data, [&](XmlParser& self) { self.handlers_.text({text, static_cast<std::size_t>(size)}); });
  }
  /// No workbook has one, and its entities could unfold without end.
  static void on_document_type(void* data, const char* /*name*/, const char* /*system*/, const char* /*id*/,
                               int /*inner*/) {
    guard(data, [](XmlParser& self) { self.package_.fail_damaged("it declares a document type"); });
  }

  const XmlHandlers& handlers_;
  const Package& package_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::exception_ptr thrown_;
  std::size_t since_event_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace

std::string_view XmlTag::operator[](std::string_view attribute) const {
  for (const char* const* pair = attributes; *pair != nullptr; pair += 2) {
    if (local_name(*pair) == attribute) return pair[1];
  }
  return {};
}

Package::Package(Bytes bytes, std::string name, const Place& asked_at)
    : bytes_(std::move(bytes)), name_(std::move(name)), asked_at_(asked_at), file_{bytes_.view} {
  zlib_filefunc64_def functions = file_.functions();
  archive_ = unzOpen2_64("", &functions);
  if (archive_ == nullptr) fail_damaged("it is cut short");
}

Package::~Package() { unzClose(archive_); }

void Package::fail_damaged(std::string_view how) const {
  fail(asked_at_, format("{} cannot be read as a workbook: {}", name_, how),
       "open it in a spreadsheet and save it again as .xlsx, or save the sheet as CSV");
}

bool Package::has(const std::string& part) {
  constexpr int any_case = 2;
  // A search starts from a valid entry.
  return unzGoToFirstFile(archive_) == UNZ_OK && unzLocateFile(archive_, part.c_str(), any_case) == UNZ_OK;
}

void Package::parse(const std::string& part, const XmlHandlers& handlers) {
  unz_file_info64 info{};
  if (!has(part) || unzGetCurrentFileInfo64(archive_, &info, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK)
    fail_damaged(format("its part {} is missing", shortened(part)));
  // minizip unpacks no more than this.
  check_unpacked_size(name_, info.uncompressed_size, asked_at_);
  const auto require = [&](bool holds) {
    if (!holds) fail_damaged(format("its part {} is damaged or has a password", shortened(part)));
  };
  require(unzOpenCurrentFile(archive_) == UNZ_OK);
  XmlParser parser(handlers, *this);
  std::string block(std::size_t{1} << 16U, '\0');
  for (int count = 1; count > 0;) {
    count = unzReadCurrentFile(archive_, block.data(), static_cast<unsigned>(block.size()));
    require(count >= 0);
    parser.feed({block.data(), static_cast<std::size_t>(count)}, part);
  }
  require(unzCloseCurrentFile(archive_) == UNZ_OK);
}

std::vector<RelatedPart> Package::related_to(const std::string& part) {
  const std::filesystem::path path(part);
  const std::string list = (path.parent_path() / "_rels" / path.filename()).string() + ".rels";
  std::vector<RelatedPart> parts;
  const auto add = [&](const XmlTag& tag) {
    if (tag.name != "Relationship") return;
    const std::string_view type = tag["Type"];
    parts.push_back({std::string(tag["Id"]), std::string(type.substr(type.rfind('/') + 1)),
                     (path.parent_path() / tag["Target"]).lexically_normal().relative_path().string()});
  };
  if (has(list)) parse(list, {add});
  return parts;
}

}  // namespace sep::runtime
