#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sep::runtime {

/// A key without what a slip of the hand or of an export changes: case, spaces and punctuation between words.
class Spelling {
 public:
  explicit Spelling(std::string_view key);

  /// Whether the two are the same but for that, and perhaps for a typo in one word. Numbers, symbols, short words and
  /// one letter in place of another are what tells like keys apart, as in `C12`, `AA+`, `unit B` and `Ireland`.
  [[nodiscard]] bool is_slip_for(const Spelling& meant) const;

 private:
  std::vector<std::u32string> words_;  ///< a run of digits is one, and so is each symbol
  std::u32string joined_;
};

}  // namespace sep::runtime
