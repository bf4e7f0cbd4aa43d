#include "model/script.hpp"

#include <filesystem>

#include "model/display.hpp"
#include "sep/lang/format.hpp"
#include "support/words.hpp"
#include "tables/parts.hpp"

namespace sep::runtime {
namespace {

/// Reads the text between statements, which holds only blanks, comments, `;` and `subject to`.
class GapReader {
 public:
  explicit GapReader(const lang::Document& document) : text_(document.source->text()), comments_(document.comments) {}

  /// Fills in the text around a statement. Statements must come in order.
  void surround(Entry& entry) {
    entry.before = text_.substr(done_, entry.node->span.begin - done_);
    const std::size_t end = entry.node->span.end;
    const std::size_t semicolon = text_.find_first_not_of(" \t", end);
    // A `;` that stands further off is left to the next statement's text, where it is harmless.
    done_ = semicolon != std::string_view::npos && text_[semicolon] == ';' ? semicolon + 1 : end;
    const auto comment = std::ranges::lower_bound(comments_, done_, {}, &lang::Span::begin);
    if (comment == comments_.end() || text_.find_first_not_of(" \t", done_) != comment->begin) return;
    entry.after = text_.substr(done_, comment->end - done_);
    done_ = comment->end;
  }

  [[nodiscard]] std::string_view rest() const { return text_.substr(done_); }

 private:
  std::string_view text_;
  const std::vector<lang::Span>& comments_;
  std::size_t done_ = 0;
};

bool defines(const Entry& entry, std::string_view name) {
  return std::ranges::any_of(entry.node->children,
                             [&](const Node& item) { return item.kind == Kind::item && item.text == name; });
}

bool is_baseline(const Entry& entry) { return entry.kind() == Kind::baseline; }

/// A `var` statement without one of its several variables; null if nothing is left.
std::shared_ptr<const Entry> without(const Entry& entry, std::string_view name) {
  if (entry.kind() != Kind::var) return nullptr;
  Node rest = *entry.node;
  std::vector<Node>& parts = rest.children;
  const auto is_item = [](const Node& part) { return part.kind == Kind::item; };
  const auto item = std::ranges::find_if(parts, [&](const Node& part) { return is_item(part) && part.text == name; });
  // Bounds that were for this item alone go with it.
  const bool shares_bounds = item != parts.begin() && is_item(*(item - 1));
  parts.erase(item, shares_bounds ? item + 1 : std::find_if(item + 1, parts.end(), is_item));
  if (rest.find(Kind::item) == nullptr) return nullptr;
  Entry shorter = entry;
  shorter.document = std::make_shared<lang::Document>(lang::parse(lang::to_text(rest), entry.source()->name()));
  shorter.node = shorter.document->statements.data();
  return std::make_shared<Entry>(std::move(shorter));
}

using Entries = std::vector<std::shared_ptr<const Entry>>;

/// Takes `name` out of the entry at `at`. Returns whether that removed the whole entry.
bool take_out(Entries& entries, Entries::iterator at, std::string_view name) {
  *at = without(**at, name);
  return *at == nullptr && (entries.erase(at), true);
}

/// Puts `entry` where the statement that it replaces stood, or else at the end.
void put_in_place(Entries& entries, Entry entry, std::vector<std::string>& replaced) {
  std::size_t place = entries.size();
  const auto replace = [&](std::string_view name, auto matches) {
    const auto old = std::ranges::find_if(entries, [&](const auto& other) { return matches(*other); });
    if (old == entries.end()) return;
    replaced.push_back(is_baseline(entry) ? format("the baseline of {}", name) : std::string(name));
    const std::shared_ptr<const Entry> previous = *old;
    place = static_cast<std::size_t>(old - entries.begin());
    if (!take_out(entries, old, name) || !trimmed(entry.before).empty() || !entry.after.empty()) return;
    std::tie(entry.before, entry.after, entry.comments_owner, entry.typed) =
        std::tie(previous->before, previous->after, previous->comments_owner, previous->typed);
  };
  if (entry.is_objective()) replace("the objective", [](const Entry& other) { return other.is_objective(); });
  for (const Node& item : entry.node->children) {
    if (item.kind != Kind::item || entry.is_objective()) continue;
    replace(item.text, [&](const Entry& other) {
      return !other.is_objective() && other.is_definition() == entry.is_definition() &&
             is_baseline(other) == is_baseline(entry) && defines(other, item.text);
    });
  }
  entries.insert(entries.begin() + static_cast<std::ptrdiff_t>(std::min(place, entries.size())),
                 std::make_shared<Entry>(std::move(entry)));
}

std::string path_from(const std::string& folder, const std::string& path) {
  namespace fs = std::filesystem;
  if (fs::path(path).is_absolute()) return path;
  std::error_code error;
  const fs::path absolute = fs::weakly_canonical(fs::absolute(path, error), error);
  const fs::path relative = fs::relative(absolute, folder.empty() ? "." : folder, error);
  // A file below the model moves with it; one elsewhere is more likely to stay put.
  return (relative.empty() || *relative.begin() == ".." ? absolute : relative).string();
}

}  // namespace

std::vector<std::string> Script::append(const std::shared_ptr<const lang::Document>& document,
                                        const std::string& folder, bool replace) {
  std::vector<std::string> replaced;
  GapReader gaps(*document);
  for (const Node& node : document->statements) {
    Entry entry{{document, &node}, {}, {}, document, folder, replace && &node == document->statements.data()};
    gaps.surround(entry);
    if (node.kind == Kind::query) continue;
    if (!replace) {
      entries.push_back(std::make_shared<Entry>(std::move(entry)));
      continue;
    }
    if (entry.is_definition()) forget_overrides(entry.name());
    put_in_place(entries, std::move(entry), replaced);
  }
  if (!trimmed(gaps.rest()).empty())
    trailer += (replace ? "\n" : "") + std::string(gaps.rest().substr(0, gaps.rest().find_last_not_of(" \t\r\n") + 1));
  return replaced;
}

bool Script::remove(std::string_view name) {
  const auto entry =
      std::ranges::find_if(entries, [&](const auto& other) { return !is_baseline(*other) && defines(*other, name); });
  if (entry == entries.end()) return false;
  if ((*entry)->is_definition()) forget_overrides(name);
  take_out(entries, entry, name);
  return true;
}

void Script::forget_overrides(std::string_view name) {
  parameters.erase(std::string(name));
  tables.erase(std::string(name));
}

std::string Script::table_path(const Entry& table) const {
  const auto given = tables.find(table.name());
  if (given != tables.end()) return given->second.path;
  const Node* file = table.node->find(Kind::string);
  return file != nullptr ? (std::filesystem::path(table.folder) / file->text).string() : "";
}

std::string Script::statement_text(const Entry& entry, const std::string& folder) const {
  std::string text(entry.place().text());
  const std::vector<Node>& parts = entry.node->children;
  const bool has_value = parts.size() > 1 && parts[1].kind != Kind::option;
  const auto put = [&](const std::string& value) {
    const lang::Span span = has_value ? parts[1].span : lang::Span{parts[0].span.end, parts[0].span.end};
    text.replace(span.begin - entry.node->span.begin, span.end - span.begin, has_value ? value : " = " + value);
  };
  if (const auto given = parameters.find(entry.name()); entry.kind() == Kind::param && given != parameters.end())
    put(literal_of(given->second));
  if (entry.kind() == Kind::table && (folder != entry.folder || tables.contains(entry.name())) &&
      !table_path(entry).empty())
    put(quoted_literal(path_from(folder, table_path(entry))));
  return text;
}

std::vector<std::string> Script::input_files() const {
  std::vector<std::string> files{path, baseline_file};
  for (const auto& entry : entries) {
    if (entry->kind() != Kind::table) continue;
    files.push_back(table_path(*entry));
    if (is_pattern(files.back())) std::ranges::move(matching_files(files.back()), std::back_inserter(files));
  }
  return files;
}

std::string Script::text(const std::string& folder) const {
  if (qps) return std::string(qps->text());
  std::string out;
  const Entry* previous = nullptr;
  for (const auto& entry : entries) {
    const bool on_new_line = entry->before.starts_with('\n') || entry->before.starts_with('\r');
    const bool must_break =
        entry->typed ||
        (previous != nullptr && (!previous->after.empty() || previous->comments_owner != entry->comments_owner));
    const bool follows_directly = previous != nullptr && previous->after.end() == entry->before.begin();
    if (!out.empty() && must_break && !on_new_line && !follows_directly) out += '\n';
    out += format("{}{};{}", entry->before, statement_text(*entry, folder), entry->after);
    previous = entry.get();
  }
  if (!trailer.empty() && !out.empty() && !trailer.starts_with('\n') && !trailer.starts_with('\r')) out += '\n';
  return out + trailer + "\n";
}

}  // namespace sep::runtime
