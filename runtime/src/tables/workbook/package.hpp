#pragma once

#include <functional>
#include <memory>

#include "tables/bytes.hpp"
#include "tables/workbook/memory_file.hpp"

namespace sep::runtime {

/// An opening tag. Names are without their namespace prefix, which each program chooses for itself.
struct XmlTag {
  std::string_view name;
  const char* const* attributes;

  /// Empty if it has no such attribute.
  std::string_view operator[](std::string_view attribute) const;
  [[nodiscard]] bool is_set(std::string_view attribute) const {
    return (*this)[attribute] == "1" || (*this)[attribute] == "true";
  }
};

struct XmlHandlers {
  std::function<void(const XmlTag&)> open;
  std::function<void(std::string_view name)> close = [](std::string_view) {};
  std::function<void(std::string_view)> text = [](std::string_view) {};
};

/// A part of a package that another one points to.
struct RelatedPart {
  std::string id;
  std::string type;  ///< its last word, such as "worksheet"
  std::string path;
};

/// A zip archive of XML parts.
class Package {
 public:
  Package(Bytes bytes, std::string name, const Place& asked_at);
  Package(const Package&) = delete;
  Package& operator=(const Package&) = delete;
  ~Package();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Place& asked_at() const { return asked_at_; }
  [[nodiscard]] bool has(const std::string& part);
  /// Streams a part through the handlers.
  void parse(const std::string& part, const XmlHandlers& handlers);
  /// What a part points to; for "", what the package does.
  [[nodiscard]] std::vector<RelatedPart> related_to(const std::string& part);
  [[noreturn]] void fail_damaged(std::string_view how) const;

 private:
  Bytes bytes_;
  std::string name_;
  Place asked_at_;
  MemoryFile file_;
  void* archive_ = nullptr;
};

}  // namespace sep::runtime
