// Any statistic, from a callback that receives the ends of every edge and returns whole numbers.
#include <cmath>

#include "statistics/statistic.hpp"

namespace ccm {
namespace {

class CallbackStatistic final : public Statistic {
 public:
  CallbackStatistic(const Spec& spec, const Space&) : Statistic(spec), evaluate_(spec.callback) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    std::vector<Count> ends;
    ends.reserve(2 * network.edges.size());
    for (const auto [u, v] : network.edges) ends.insert(ends.end(), {u, v});
    std::vector<double> values(size);
    network.job.check();
    evaluate_(ends, values);
    std::ranges::transform(values, out.begin(), [](double value) {
      if (value != std::trunc(value)) throw std::domain_error("a count is not a whole number");
      return static_cast<Count>(value);
    });
  }

  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job& job) override {
    recount(graph, sign > 0 ? Move::add(edge, 1) : Move::remove(edge, 1), counts, job);
  }

  void change(Graph& graph, const Move& move, Counts& counts, Job& job) override {
    recount(graph, move, counts, job);
  }

 private:
  const Spec::Callback& evaluate_;
};

const bool callback_statistic = Registry<Statistic>::add<CallbackStatistic>("callback");

}  // namespace
}  // namespace ccm
