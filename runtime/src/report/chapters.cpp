#include "report/chapters.hpp"

#include "solvers/tolerances.hpp"

namespace sep::runtime {
namespace {

class ChapterList {
 public:
  ChapterList(const Outcome& outcome, Topic topic) : outcome_(outcome), topic_(topic) {}

  /// The next items are these members of a family.
  void add(const Named& family, Indices members) {
    const Indices items = Indices::run(next_, members.size());
    next_ += members.size();
    if (items.empty() || !outcome_.lists(family)) return;
    if (family.domain && !family.spelling) return chapters_.push_back({topic_, &family, items, std::move(members)});
    if (singles_.empty()) chapters_.push_back({topic_});
    for (std::size_t k = 0; k < items.size(); ++k) singles_.push_back(items[k]);
  }

  std::vector<Chapter> finish() && {
    if (!singles_.empty())
      std::ranges::find(chapters_, nullptr, &Chapter::family)->items = Indices(std::move(singles_));
    return std::move(chapters_);
  }

 private:
  const Outcome& outcome_;
  Topic topic_;
  std::vector<Chapter> chapters_;
  Vec<Index> singles_;
  std::size_t next_ = 0;
};

Constraint measure_listed(const Outcome& outcome, std::size_t i) {
  return outcome.measure(*outcome.listed()[i].relation, outcome.listed()[i].member);
}

double figure_of(const Outcome& outcome, Topic topic, Index item) {
  return topic == Topic::variable     ? outcome.answer.x[item] + 0.0
         : topic == Topic::expression ? outcome.expression(item).second
                                      : measure_listed(outcome, item).price;
}

}  // namespace

std::vector<Chapter> chapters_of(const Outcome& outcome, Topic topic) {
  ChapterList list(outcome, topic);
  if (!outcome.has_point()) return {};
  if (topic == Topic::variable) {
    for (const Family& family : outcome.model->variables->families()) list.add(family, Indices::run(0, family.size()));
  } else if (topic == Topic::expression) {
    for (const Expression& own : outcome.expressions) list.add(own.named, Indices::run(0, own.named.size()));
  } else {
    const std::vector<Listed>& all = outcome.listed();
    for (std::size_t first = 0, end = 0; first < all.size(); first = end) {
      while (end < all.size() && all[end].relation == all[first].relation) ++end;
      list.add(*all[first].relation, list_of(end - first, [&](std::size_t k) { return all[first + k].member; }));
    }
  }
  return std::move(list).finish();
}

Doubles figures_of(const Outcome& outcome, const Chapter& chapter) {
  Doubles figures(chapter.size());
  for (std::size_t k = 0; k < chapter.size(); ++k) figures[k] = figure_of(outcome, chapter.topic, chapter.items[k]);
  return figures;
}

bool is_all_zero(const Outcome& outcome, const Chapter& chapter) {
  for (std::size_t k = 0; k < chapter.size(); ++k) {
    if (figure_of(outcome, chapter.topic, chapter.items[k]) != 0) return false;
  }
  return true;
}

bool is_binding(const Constraint& constraint) {
  // A limit of 0 has no size of its own to judge rounding by.
  constexpr double beside_zero = 1e-11;
  const auto touches = [&](double limit) {
    return std::isfinite(limit) && std::abs(constraint.value - limit) <=
                                       (limit == 0 ? beside_zero : solvers::certified_within * std::abs(limit));
  };
  return constraint.lower == constraint.upper || finite_or(constraint.price, 0) != 0 || touches(constraint.lower) ||
         touches(constraint.upper);
}

std::vector<BindingFirst> binding_first(const Outcome& outcome, const std::vector<Chapter>& chapters,
                                        const std::function<std::size_t(std::size_t)>& shown) {
  std::vector<BindingFirst> lists;
  for (const Chapter& chapter : chapters) {
    const std::size_t count = shown(chapter.size());
    std::size_t binding = 0;
    const Indices order = heaviest(chapter.size(), count, [&](std::size_t k) {
      const Constraint constraint = measure_listed(outcome, chapter.items[k]);
      if (!is_binding(constraint)) return 0.0;
      ++binding;
      const double price = count < chapter.size() ? std::abs(finite_or(constraint.price, 0)) : 0;
      return std::max(price, std::numeric_limits<double>::min());
    });
    lists.push_back({chapter.items.gather(order), binding, &chapter});
  }
  std::ranges::stable_partition(lists, [](const BindingFirst& list) { return list.binding > 0; });
  return lists;
}

std::vector<std::string> key_headers_of(const Domain& domain) {
  std::vector<std::string> headers;
  for (const Set& set : domain.sets()) {
    for (std::size_t p = 0; p < set.keys->arity(); ++p) {
      const TablePtr& table = set.table || set.keys->parts().empty() ? set.table : set.keys->parts()[p].table;
      headers.push_back(table && !table->key_headers.empty() ? table->key_headers[set.table ? p : 0] : "");
    }
  }
  return headers;
}

std::vector<std::string> index_names_of(const Domain& domain, const Outcome& outcome) {
  std::vector<std::string> names = key_headers_of(domain);
  auto name = names.begin();
  for (const Set& set : domain.sets()) {
    for (std::size_t p = 0; p < set.keys->arity(); ++p, ++name) {
      const auto known = outcome.set_names->find(set.keys->parts().empty() ? set.keys : set.keys->parts()[p].field);
      if (name->empty() && known != outcome.set_names->end()) *name = known->second;
    }
  }
  return names;
}

}  // namespace sep::runtime
