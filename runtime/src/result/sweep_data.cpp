#include "result/sweep_data.hpp"

#include "support/words.hpp"

namespace sep::runtime {

std::string subject_of(const solvers::Event& event, const Model& model) {
  return event.variable != no_index        ? model.variables->name(event.variable)
         : event.row < model.stated_rows() ? origin_of(model, event.row).name()
                                           : format("a row of `{}`", origin_of(model, event.row).relation->name);
}

std::string wording_of(const solvers::Event& event) {
  using solvers::Seat;
  if (event.seat == Seat::binding) return event.reaches ? "starts binding" : "stops binding";
  return format("{} {}", event.reaches ? "reaches" : "leaves",
                event.seat == Seat::lower   ? "lower"
                : event.seat == Seat::upper ? "upper"
                                            : "kink");
}

}  // namespace sep::runtime
