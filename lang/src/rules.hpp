#pragma once

// PEGTL rules that feed a Builder. The grammar never backtracks over one that has matched, and look-ahead runs with
// actions off, so a node is built exactly once.

#include <tao/pegtl.hpp>

#include "builder.hpp"
#include "lang/utf8.hpp"

namespace sep::lang::grammar {

namespace peg = tao::pegtl;

/// Gives a rule the signature that PEGTL calls; `Self::run` does the matching. For `analyze` it stands for `Shape`.
template <class Self, class Shape>
struct Custom : peg::seq<Shape> {
  template <peg::apply_mode Apply, peg::rewind_mode, template <class...> class Action,
            template <class...> class Control, class Input>
  static bool match(Input& in, Builder& builder) {
    const auto attempt = [&]<class Rule>(Rule* /*rule*/) {
      return Control<Rule>::template match<Apply, peg::rewind_mode::required, Action, Control>(in, builder);
    };
    if constexpr (Apply == peg::apply_mode::nothing) {
      return attempt(static_cast<Shape*>(nullptr));
    } else {
      return Self::run(in, builder, attempt);
    }
  }
};

template <class Rule>
inline constexpr Rule* rule = nullptr;

struct letter : peg::any {
  template <class Input>
  static bool match(Input& in) {
    const auto [code, bytes] = utf8::first({in.current(), in.size()});
    if (!utf8::is_letter(code)) return false;
    in.bump(bytes);
    return true;
  }
};

template <class Rule>
struct Comment : Custom<Comment<Rule>, Rule> {
  static bool run(auto& in, Builder& builder, auto attempt) {
    const std::size_t begin = builder.offset(in.current());
    if (!attempt(rule<Rule>)) return false;
    builder.comment({begin, builder.offset(in.current())});
    return true;
  }
};

/// An opening mark whose closing one was not found.
template <class Opener, bool IsComment>
struct Unclosed : Custom<Unclosed<Opener, IsComment>, Opener> {
  static bool run(auto& in, Builder& builder, auto attempt) {
    const std::size_t begin = builder.offset(in.current());
    if (!attempt(rule<Opener>)) return false;
    const Span opener{begin, builder.offset(in.current())};
    if (!IsComment) builder.fail(opener, "this text has no closing quote", "close it on the same line");
    in.bump(in.size());
    builder.fail(opener, "this comment is never closed", "end it with `*/`", true);
  }
};

struct line_end : peg::one<'\n', '\r'> {};
struct blank : peg::sor<peg::space, peg::utf8::one<0xA0, 0x202F, 0x3000, 0xFEFF>, peg::utf8::range<0x2000, 0x200B>> {};
struct line_comment : peg::seq<peg::sor<peg::one<'#'>, peg::two<'/'>>, peg::star<peg::not_one<'\n', '\r'>>> {};
struct block_comment : peg::seq<peg::string<'/', '*'>, peg::until<peg::string<'*', '/'>>> {};
struct comment : peg::sor<line_comment, block_comment> {};
struct gap : peg::star<peg::sor<blank, Comment<comment>, Unclosed<peg::string<'/', '*'>, true>>> {};

/// A token's standard spelling, as a template argument.
template <std::size_t Size>
struct Text {
  constexpr Text(const char (&text)[Size]) { std::copy_n(text, Size, letters); }  // converts a literal
  [[nodiscard]] constexpr std::string_view view() const { return {letters, Size - 1}; }
  char letters[Size]{};  // a template argument must be structural
};

/// `Rule` as one token, and the gap after it.
template <class Rule, Role As, Text Spelling = "">
struct Tok : Custom<Tok<Rule, As, Spelling>, peg::seq<Rule, gap>> {
  static bool run(auto& in, Builder& builder, auto attempt) {
    const std::size_t begin = builder.offset(in.current());
    if (!attempt(rule<Rule>)) return false;
    builder.token({begin, builder.offset(in.current())}, As, Spelling.view());
    return attempt(rule<gap>);
  }
};

template <Kind As, class Token>
struct Leaf : Custom<Leaf<As, Token>, Token> {
  static bool run(auto& /*in*/, Builder& builder, auto attempt) {
    if (!attempt(rule<Token>)) return false;
    builder.leaf(As);
    return true;
  }
};

enum class Fold { always, if_several, with_previous };

template <Kind As, Fold When, class Rule>
struct Folded : Custom<Folded<As, When, Rule>, Rule> {
  static bool run(auto& in, Builder& builder, auto attempt) {
    const Builder::Mark mark = builder.mark(in.current());
    if (!attempt(rule<Rule>)) return false;
    if (When == Fold::with_previous) {
      builder.fold_suffix(As, mark);
    } else if (When == Fold::always || builder.count_since(mark) > 1) {
      builder.fold(As, mark);
    }
    return true;
  }
};

template <Kind As, class... Rules>
using Make = Folded<As, Fold::always, peg::seq<Rules...>>;
template <Kind As, class... Rules>
using Chain = Folded<As, Fold::if_several, peg::seq<Rules...>>;
template <Kind As, class... Rules>
using Suffix = Folded<As, Fold::with_previous, peg::seq<Rules...>>;

template <Expected What, class Rule>
struct Must : Custom<Must<What, Rule>, Rule> {
  static bool run(auto& in, Builder& builder, auto attempt) {
    if (!attempt(rule<Rule>)) builder.fail(What, builder.offset(in.current()));
    return true;
  }
};

/// An operator and the operand that it marks.
template <Op Mark, class Token, class Operand>
struct After : Custom<After<Mark, Token, Operand>, peg::seq<Token, Operand>> {
  static bool run(auto& /*in*/, Builder& builder, auto attempt) {
    if (!attempt(rule<Token>)) return false;
    attempt(rule<Must<Expected::value, Operand>>);
    builder.top().op = Mark;
    return true;
  }
};

/// Looks ahead for `Rule` at the start of a line.
template <class Rule>
struct OnNewLine : Custom<OnNewLine<Rule>, peg::at<Rule>> {
  static bool run(auto& in, Builder& builder, auto attempt) {
    return builder.is_on_new_line(builder.offset(in.current())) && attempt(rule<peg::at<Rule>>);
  }
};

/// Every recursive path passes through this, which bounds the stack.
template <class Rule>
struct Nested : Custom<Nested<Rule>, Rule> {
  static bool run(auto& in, Builder& builder, auto attempt) {
    builder.descend(builder.offset(in.current()));
    const bool matched = attempt(rule<Rule>);
    builder.ascend(1);
    return matched;
  }
};

/// Any number of `Rule`, each of which deepens the tree.
template <class Rule>
struct Deepening : Custom<Deepening<Rule>, peg::star<Rule>> {
  static bool run(auto& in, Builder& builder, auto attempt) {
    std::size_t levels = 0;
    for (; attempt(rule<Rule>); ++levels) builder.descend(builder.offset(in.current()));
    builder.ascend(levels);
    return true;
  }
};

template <class Body, class Semicolon>
struct Terminated : Custom<Terminated<Body, Semicolon>, peg::seq<Body, peg::opt<Semicolon>>> {
  static bool run(auto& in, Builder& builder, auto attempt) {
    attempt(rule<Must<Expected::value, Body>>);
    const std::size_t next = builder.offset(in.current());
    builder.finish_statement(next);
    if (!attempt(rule<Semicolon>)) builder.missing_terminator(next);
    return true;
  }
};

}  // namespace sep::lang::grammar
