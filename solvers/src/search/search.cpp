// Which searches are tried, and in which order. They share the best plan and the best bound.

#include "search/search.hpp"

#include "base/highs.hpp"
#include "search/branch_and_bound.hpp"
#include "search/highs/outer_approximation.hpp"
#include "search/priced/priced_search.hpp"
#include "search/unfolding.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t without_end = std::numeric_limits<std::size_t>::max();
/// The tree is quick on so few variables, and copes with any scale.
constexpr std::size_t few_variables = 12;
constexpr std::size_t first_nodes = 200;
/// In nodes times entries: what the tree may spend on a model that HiGHS's tolerances might misjudge.
constexpr std::size_t delicate_work = 1'000'000;
constexpr std::size_t brief_work = 50'000;
/// In options priced: what the priced search may spend before HiGHS takes over. Its bound weakens with many rows.
constexpr std::size_t priced_work = 400'000'000;
constexpr std::size_t priced_work_under_many_rows = 3'000'000;
constexpr std::size_t many_rows = 4;

class GlobalSearch {
 public:
  GlobalSearch(const Instance& instance, const Control& control, Reach reach)
      : instance_(instance), functions_(instance), control_(control), standing_(functions_, control), reach_(reach) {}

  Answer run() {
    const bool has_decisions = !instance_.integers.empty() || !instance_.breaks.empty();
    const bool is_brief = reach_ == Reach::exact_and_brief && instance_.size > few_variables;
    if (is_brief) try_tree(brief_work / (instance_.size + instance_.nonzeros()));
    if (!is_brief && (!has_decisions || reach_ != Reach::full || !try_decisions())) try_tree(without_end);
    // The relaxation's own proof of infeasibility names a small conflict.
    std::optional<Answer> verdict = tree_ || standing_.bound() == infinity ? tree().verdict() : std::nullopt;
    Answer answer = verdict ? std::move(*verdict) : standing_.finish();
    if (!attempts_.empty() && tree_ && tree_->root().status == Status::infeasible) attempts_.pop_back();
    if (!attempts_.empty() && !(tree_ && tree_->root().status == Status::infeasible)) {
      const Attempt last = attempt_behind(answer, attempts_.back().name, {}, control_);
      std::tie(attempts_.back().ending, attempts_.back().error) = std::pair(last.ending, last.error);
    }
    if (tree_) attempts_.insert(attempts_.begin(), tree_->root().attempts.begin(), tree_->root().attempts.end());
    answer.attempts = std::move(attempts_);
    answer.lacked_highs = lacks_highs_;
    return answer;
  }

 private:
  bool try_decisions() {
    const bool is_small = instance_.size <= few_variables;
    if (is_small && try_tree(first_nodes)) return true;
    const ImpliedBounds bounds(functions_);
    const std::optional<Choices> choices = choices_in(functions_, bounds);
    if (choices) {
      const std::size_t work = choices->rows.size() < many_rows ? priced_work : priced_work_under_many_rows;
      if (try_prices(*choices, work)) return true;
    }
    if ((is_small || is_ill_scaled(functions_, bounds)) &&
        try_tree(delicate_work / (instance_.size + instance_.nonzeros())))
      return true;
    lacks_highs_ = highs_library() == nullptr;
    if (lacks_highs_) return choices && try_prices(*choices, without_end);
    return attempt("HiGHS", [&] {
      const bool is_linear = instance_.convex && has_only_straight_arcs(functions_);
      if (!is_linear && tree().root().status == Status::infeasible) return true;
      approximate_from_outside(functions_, bounds, is_linear ? Doubles() : tree().root().x, standing_, control_);
      return false;
    });
  }

  bool try_tree(std::size_t nodes) {
    tree();
    return attempt("branch and bound", [&] { return tree().run(nodes); });
  }

  bool try_prices(const Choices& choices, std::size_t work) {
    return attempt("branch and bound on prices", [&] {
      search_by_prices(choices, work, standing_, control_);
      return false;
    });
  }

  /// Returns whether there is no more to try.
  template <class Search>
  bool attempt(std::string_view name, const Search& search) {
    const Stopwatch clock;
    const std::size_t before = standing_.nodes();
    const bool is_over = search();
    const Ending ending = standing_.plan().empty() ? Ending::found_nothing : Ending::uncertified;
    attempts_.push_back({name, ending, standing_.nodes() - before, clock.seconds()});
    return is_over || standing_.is_settled() || control_.should_stop();
  }

  TreeSearch& tree() { return tree_ ? *tree_ : tree_.emplace(functions_, standing_, control_); }

  const Instance& instance_;
  Functions functions_;
  const Control& control_;
  Standing standing_;
  Reach reach_;
  std::optional<TreeSearch> tree_;
  std::vector<Attempt> attempts_;
  bool lacks_highs_ = false;
};

}  // namespace

Answer no_whole_point(const Instance& instance, std::vector<Index> rows) {
  Answer answer;
  answer.status = Status::infeasible;
  answer.kind = Proof::exhaustion;
  answer.method = Method::exhaustion;
  answer.proof.assign(instance.rows.size(), 0.0);
  answer.conflict.rows = std::move(rows);
  answer.conflict.whole_numbers = true;
  return answer;
}

Attempt attempt_behind(const Answer& answer, std::string_view name, Stopwatch clock, const Control& control) {
  const Ending ending = answer.status == Status::optimal   ? Ending::certified
                        : answer.status != Status::stopped ? Ending::proved
                        : control.should_stop()            ? Ending::stopped
                        : answer.x.empty()                 ? Ending::found_nothing
                                                           : Ending::uncertified;
  return {name, ending, answer.steps, clock.seconds(), std::fmax(answer.certificate.primal, answer.certificate.gap)};
}

Answer search(const Instance& instance, const Control& control, Reach reach) {
  if (!instance.has_curved_rows()) return GlobalSearch(instance, control, reach).run();
  const Unfolding unfolding(instance);
  Answer answer = unfolding.undo(GlobalSearch(unfolding.instance(), control, reach).run());
  if (answer.kind != Proof::farkas || unfolding.instance().rows.size() == instance.rows.size()) return answer;
  // The amounts in a conflict must speak of the rows as they were.
  const Functions functions(instance);
  Standing standing(functions, control);
  return TreeSearch(functions, standing, control).verdict().value_or(std::move(answer));
}

Answer solve_global(Instance instance, const Control& control) {
  const Stopwatch clock;
  if (const Index row = tighten_for_whole_numbers(instance); row != no_index) {
    Answer answer = no_whole_point(instance, {row});
    answer.attempts = {attempt_behind(answer, "rounding the sides", clock, control)};
    return answer;
  }
  if (auto answer = solve_by_marginals(instance, control)) return std::move(*answer);
  if (auto answer = instance.convex ? std::nullopt : approach_poles(instance, control)) {
    answer->attempts = {attempt_behind(*answer, "toward a pole", clock, control)};
    return std::move(*answer);
  }
  return off_open_sides(instance, search(instance, control), control);
}

}  // namespace sep::solvers
