// A sum over the nodes of some function of their degrees: isolates, concurrent nodes, two-stars.
#include "statistics/statistic.hpp"

namespace ccm {
namespace {

template <Count (*kWeight)(Count)>
class DegreeSum final : public Statistic {
 public:
  DegreeSum(const Spec& spec, const Space&) : Statistic(spec), member_(spec.array("member")) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    const auto& degrees = network.degrees();
    for (Node node = 0; node < network.nodes(); ++node) {
      if (member_.empty() || member_[node]) out[0] += kWeight(degrees[node]);
    }
  }

  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job&) override {
    for (const Node node : {edge.u, edge.v}) {
      if (!member_.empty() && !member_[graph.identity(node)]) continue;
      counts.add(offset, kWeight(graph.degree(node) + sign) - kWeight(graph.degree(node)));
    }
  }

  void change(Graph& graph, const Move& move, Counts& counts, Job& job) override {
    if (move.kind != Move::kSwitch) Statistic::change(graph, move, counts, job);
  }

  bool needs_identities() const override { return !member_.empty(); }

 private:
  Values member_;
};

Count is_isolate(Count degree) { return degree == 0; }
Count is_concurrent(Count degree) { return degree >= 2; }

const bool degree_sum_statistic =
    Registry<Statistic>::add<DegreeSum<is_isolate>>("isolates") &&
    Registry<Statistic>::add<DegreeSum<is_concurrent>>("concurrent") &&
    Registry<Statistic>::add<DegreeSum<pairs_among>>("two_stars");

}  // namespace
}  // namespace ccm
