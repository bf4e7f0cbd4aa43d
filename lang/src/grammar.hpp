#pragma once

// The grammar of docs/language.md.

#include "rules.hpp"

namespace sep::lang::grammar {

using peg::at;
using peg::not_at;
using peg::one;
using peg::opt;
using peg::seq;
using peg::sor;
using peg::star;
using peg::string;
template <char32_t... Codes>
using unicode = peg::utf8::one<Codes...>;

// Tokens.

struct name_part : sor<letter, peg::digit> {};
struct identifier : seq<letter, star<name_part>> {};

template <Text Word, class = std::make_index_sequence<Word.view().size()>>
struct AnyCase;
template <Text Word, std::size_t... I>
struct AnyCase<Word, std::index_sequence<I...>> : seq<peg::istring<Word.letters[I]...>, not_at<name_part>> {};

/// A keyword is one only before `Next`, so that it stays free as a name elsewhere.
template <Text Word, class Next = peg::success, class Spelling = AnyCase<Word>>
struct Keyword : seq<at<Spelling, gap, Next>, Tok<Spelling, Role::keyword, Word>> {};

struct digits : seq<peg::digit, star<opt<one<'_'>>, peg::digit>> {};
struct mantissa : sor<seq<digits, opt<one<'.'>, not_at<one<'.'>>, opt<digits>>>, seq<one<'.'>, digits>> {};
struct numeral : seq<mantissa, opt<one<'e', 'E'>, opt<one<'+', '-'>>, digits>> {};

template <char Quote>
struct Quoted : seq<one<Quote>, star<sor<peg::two<Quote>, peg::not_one<Quote, '\n', '\r'>>>, one<Quote>> {};
template <class Open, class Close>
struct Curly : seq<Open, peg::until<Close, peg::not_one<'\n', '\r'>>> {};
struct quoted : sor<Quoted<'"'>, Quoted<'\''>, Curly<unicode<U'“', U'”', U'„'>, unicode<U'”', U'“', U'"'>>,
                    Curly<unicode<U'‘'>, unicode<U'’'>>> {};
struct any_quote : unicode<U'"', U'\'', U'“', U'”', U'„', U'‘'> {};

struct minus_sign : unicode<U'-', U'−', U'–'> {};
struct raise_sign : sor<one<'^'>, peg::two<'*'>> {};
struct times_sign : unicode<U'*', U'·', U'×', U'⋅', U'∗'> {};
struct equal_sign : seq<one<'='>, opt<one<'='>>> {};
struct at_most_sign : sor<string<'<', '='>, unicode<U'≤', U'⩽'>> {};
struct at_least_sign : sor<string<'>', '='>, unicode<U'≥', U'⩾'>> {};

struct name : Leaf<Kind::name, Tok<identifier, Role::word>> {};
struct number : Leaf<Kind::number, Tok<numeral, Role::word>> {};
struct text : sor<Leaf<Kind::string, Tok<quoted, Role::word>>, Unclosed<any_quote, false>> {};
struct comma : Tok<one<','>, Role::separator> {};
struct colon : Tok<one<':'>, Role::separator> {};
struct semicolon : Tok<one<';'>, Role::terminator> {};
struct equals : Tok<equal_sign, Role::spaced, "="> {};
struct at_most : Tok<at_most_sign, Role::spaced, "<="> {};
struct at_least : Tok<at_least_sign, Role::spaced, ">="> {};
struct close_round : Must<Expected::round, Tok<one<')'>, Role::close>> {};
struct close_square : Must<Expected::square, Tok<one<']'>, Role::close>> {};
struct column : Must<Expected::column, sor<name, text>> {};

// Expressions, by falling precedence.

struct expression;
struct condition;
struct indexing;
struct unary;

template <class Rule>
using Value = Must<Expected::value, Rule>;
struct expressions : seq<Value<expression>, star<comma, Value<expression>>> {};

struct for_clause : seq<Keyword<"for">, indexing> {};
template <class First>
struct Arguments : seq<Chain<Kind::generator, Value<First>, opt<for_clause>>, star<comma, Value<expression>>> {};
template <class First>
using Call = Make<Kind::call, name, Tok<one<'('>, Role::attached_open>, Arguments<First>, close_round>;
struct call
    : seq<at<identifier, gap, one<'('>>, peg::if_then_else<at<AnyCase<"count">>, Call<condition>, Call<expression>>> {};
// With commas, the builder makes this a tuple; and a list of one generator, a comprehension.
struct group
    : Make<Kind::group, Tok<one<'('>, Role::open>, Value<condition>, star<comma, Value<expression>>, close_round> {};
struct list
    : Make<Kind::list, Tok<one<'['>, Role::open>,
           opt<Chain<Kind::generator, expression, opt<for_clause>>, star<comma, opt<expression>>>, close_square> {};
struct subscript : Value<sor<Make<Kind::slice, Tok<one<':'>, Role::word>>, expression>> {};
struct subscripts
    : Suffix<Kind::index, Tok<one<'['>, Role::attached_open>, subscript, star<comma, subscript>, close_square> {};
struct field : Suffix<Kind::field, Tok<seq<one<'.'>, not_at<one<'.'>>>, Role::tight>, column> {};
struct primary : sor<number, seq<sor<call, name, group, list, text>, Deepening<sor<subscripts, field>>>> {};

struct power : Chain<Kind::power, primary, opt<Tok<raise_sign, Role::tight, "^">, Value<unary>>> {};
struct signed_value : Make<Kind::sign, sor<After<Op::minus, Tok<minus_sign, Role::prefix, "-">, unary>,
                                           After<Op::plus, Tok<one<'+'>, Role::prefix>, unary>>> {};
// `if` and `then` stay free as names: only a `then` right after a value, where no name could stand, makes them
// keywords.
struct joining_word : sor<AnyCase<"if">, AnyCase<"in">, AnyCase<"and">, AnyCase<"or">, AnyCase<"not">, AnyCase<"for">> {
};
struct end_of_value : sor<seq<not_at<joining_word>, identifier>, numeral, quoted, one<')', ']'>> {};
struct then_ahead
    : peg::until<seq<end_of_value, gap, AnyCase<"then">>, sor<comment, quoted, identifier, peg::not_one<';'>>> {};
struct conditional
    : Make<Kind::conditional, Keyword<"if", then_ahead>, Value<condition>, Must<Expected::then, Keyword<"then">>,
           Value<expression>, Must<Expected::otherwise, Keyword<"else">>, Value<expression>> {};
struct unary : Nested<sor<signed_value, conditional, power>> {};
struct product : Chain<Kind::product, unary,
                       star<sor<After<Op::times, Tok<times_sign, Role::tight, "*">, unary>,
                                After<Op::over, Tok<one<'/'>, Role::tight>, unary>,
                                After<Op::matrix_times, Tok<one<'@'>, Role::spaced>, unary>>>> {};
struct sum : Chain<Kind::sum, product,
                   star<sor<After<Op::plus, Tok<one<'+'>, Role::spaced>, product>,
                            After<Op::minus, Tok<minus_sign, Role::spaced, "-">, product>>>> {};
struct expression : Chain<Kind::range, sum, opt<Tok<peg::two<'.'>, Role::tight>, Value<sum>>> {};

struct relation
    : sor<After<Op::equal, equals, expression>, After<Op::at_most, at_most, expression>,
          After<Op::at_least, at_least, expression>,
          After<Op::unequal, Tok<sor<string<'!', '='>, unicode<U'≠'>>, Role::spaced, "!=">, expression>,
          After<Op::less, Tok<one<'<'>, Role::spaced>, expression>,
          After<Op::greater, Tok<one<'>'>, Role::spaced>, expression>, After<Op::in, Keyword<"in">, expression>> {};
struct comparison : Chain<Kind::comparison, expression, star<relation>> {};
struct negation
    : sor<Make<Kind::negation, Keyword<"not", sor<name_part, one<'('>, any_quote>>, Value<Nested<negation>>>,
          comparison> {};
struct conjunction : Chain<Kind::conjunction, negation, star<Keyword<"and">, Value<negation>>> {};
struct condition : Chain<Kind::disjunction, conjunction, star<Keyword<"or">, Value<conjunction>>> {};

struct names_ahead
    : at<one<'('>, gap, identifier, gap, peg::plus<one<','>, gap, identifier, gap>, one<')'>, gap, AnyCase<"in">> {};
struct bound_names : sor<seq<at<identifier, gap, AnyCase<"in">>, name>, seq<names_ahead, group>> {};
struct binding : Make<Kind::binding, opt<bound_names, Keyword<"in">>, Value<expression>> {};
struct indexing
    : Make<Kind::indexing, binding, star<comma, binding>, opt<Make<Kind::filter, Keyword<"if">, Value<condition>>>> {};

// Statements.

struct plain_item : Make<Kind::item, Must<Expected::name, name>> {};
struct item
    : Make<Kind::item, Must<Expected::name, name>, opt<Tok<one<'['>, Role::attached_open>, indexing, close_square>> {};
struct defined_as : seq<Must<Expected::equals, equals>, Value<expression>> {};

template <Text Word, class... Rules>
using Option = Make<Kind::option, Leaf<Kind::name, Keyword<Word>>, Rules...>;

// A line that begins with a word is the next statement.
struct ends_here : sor<at<one<';'>>, peg::eof, OnNewLine<letter>> {};
struct param : Make<Kind::param, Keyword<"param", letter>, item, sor<ends_here, defined_as>> {};
struct let : Make<Kind::let, Keyword<"let", letter>, item, defined_as> {};
struct set : Make<Kind::set, Keyword<"set", letter>, plain_item, defined_as> {};
struct sheet : Option<"sheet", Must<Expected::file, text>> {};
struct totals_rule : sor<Leaf<Kind::name, Keyword<"skip">>, Leaf<Kind::name, Keyword<"keep">>, peg::list<text, comma>> {
};
// A word that starts a line is the next statement's, unless what follows makes it an option.
template <Text Word, class Next>
struct OptionAhead : sor<seq<not_at<OnNewLine<letter>>, at<AnyCase<Word>>>, at<AnyCase<Word>, gap, Next>> {};
struct totals : seq<OptionAhead<"totals", sor<AnyCase<"skip">, AnyCase<"keep">, any_quote>>,
                    Option<"totals", Must<Expected::totals, totals_rule>>> {};
struct headers : seq<OptionAhead<"headers", peg::digit>, Option<"headers", Must<Expected::lines, number>>> {};
struct split : seq<OptionAhead<"split", seq<sor<identifier, quoted>, gap, sor<one<';'>, peg::eof, letter>>>,
                   Option<"split", column>> {};
struct table_option : sor<Option<"key", column, star<comma, column>>, Option<"decimal", Must<Expected::file, text>>,
                          seq<OptionAhead<"sheet", any_quote>, sheet>, totals, headers, split> {};
struct table_file : sor<ends_here,
                        at<sor<AnyCase<"key">, AnyCase<"decimal">, AnyCase<"sheet">, AnyCase<"totals">,
                               AnyCase<"headers">, AnyCase<"split">>>,
                        seq<Must<Expected::equals, equals>, Must<Expected::file, text>>> {};
struct table : Make<Kind::table, Keyword<"table", letter>, plain_item, table_file, star<table_option>> {};
struct baseline
    : Make<Kind::baseline, Keyword<"baseline", seq<identifier, gap, one<'=', '[', ';'>>>, item, defined_as> {};
struct def
    : Make<Kind::def, Keyword<"def", letter>, plain_item, Must<Expected::open, Tok<one<'('>, Role::attached_open>>,
           peg::list<Must<Expected::name, name>, comma>, close_round, defined_as> {};

struct bound
    : Make<Kind::bound, sor<After<Op::at_least, at_least, expression>, After<Op::at_most, at_most, expression>>> {};
struct integer : seq<opt<at<one<','>, gap, AnyCase<"integer">>, comma>, Option<"integer">> {};
// After a comma, `binary` is the name of another variable.
struct values : sor<integer, Option<"binary">, Option<"in", Value<expression>>, Option<"or", Value<expression>>> {};
struct next_bound : seq<opt<at<one<','>, gap, sor<at_least_sign, at_most_sign>>, comma>, bound> {};
struct var : Make<Kind::var, Keyword<"var", letter>, item,
                  star<sor<next_bound, values, seq<at<one<','>, gap, letter>, comma, item>>>> {};

struct not_an_operator : not_at<one<':', '=', '<', '>', '^', '*', '/'>> {};
template <Kind As, Text Word, Text British>
using Objective = Make<As, Keyword<Word, not_an_operator, sor<AnyCase<Word>, AnyCase<British>>>,
                       opt<at<identifier, gap, one<':'>>, plain_item, colon>, Value<expression>>;
struct print : Make<Kind::print, Keyword<"print", not_an_operator>, expressions> {};

// Apart from slices, a label's `:` is the only one in the language, so looking for it tells `a[i in I]: ...` from `a[i]
// <= ...`.
struct inside_statement : sor<comment, quoted, seq<one<':'>, gap, at<one<',', ']'>>>, peg::not_one<';', ':'>> {};
// A line that starts like a label is the next statement, after a missing `;`.
struct next_label : seq<line_end, gap, identifier, gap, one<'['>, gap, identifier, gap, AnyCase<"in">> {};
struct before_close : seq<not_at<one<']'>, gap, one<':'>>, not_at<next_label>, inside_statement> {};
struct label_ahead : at<identifier, gap, opt<one<'['>, star<before_close>, one<']'>, gap>, one<':'>> {};
struct constraint : Make<Kind::constraint, opt<label_ahead, item, colon>, Value<comparison>, opt<for_clause>> {};

struct subject_to_words
    : sor<seq<AnyCase<"subject">, peg::plus<blank>, AnyCase<"to">>, peg::istring<'s', '.', 't', '.'>> {};
struct subject_to : Tok<seq<subject_to_words, opt<one<':'>>>, Role::heading, "subject to"> {};

struct declaration : sor<param, let, set, table, def, var, baseline, Objective<Kind::minimize, "minimize", "minimise">,
                         Objective<Kind::maximize, "maximize", "maximise">, print> {};
struct statement : sor<semicolon, Terminated<sor<seq<subject_to, constraint>, declaration, constraint>, semicolon>> {};

/// What is skipped after an error: up to the next `;`, or a line that starts with a keyword.
struct keyword_line : seq<line_end, star<one<' ', '\t'>>,
                          sor<subject_to_words, AnyCase<"param">, AnyCase<"let">, AnyCase<"var">, AnyCase<"table">,
                              AnyCase<"minimize">, AnyCase<"maximize">>> {};
struct rest_of_statement : seq<star<not_at<keyword_line>, sor<comment, quoted, peg::not_one<';'>>>, opt<peg::any>> {};

}  // namespace sep::lang::grammar
