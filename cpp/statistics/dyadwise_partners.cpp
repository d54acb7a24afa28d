// The sum over every two nodes of a weight for the number of partners that they share (Hunter
// 2007). A cache of those numbers would outgrow the network, so they are counted as needed.
#include "statistics/statistic.hpp"
#include "statistics/weight_table.hpp"

namespace ccm {
namespace {

class DyadwisePartners final : public Statistic {
 public:
  DyadwisePartners(const Spec& spec, const Space&) : Statistic(spec), table_(spec, size) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    count_by_adding(network, out);
    for (Count k = 0; k < size; ++k) out[k] += pairs_among(network.nodes()) * table_.row(0)[k];
  }

  // Each end becomes a partner of the other end and each of its own neighbours.
  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job&) override {
    for (const auto [end, partner] : {edge, Edge{edge.v, edge.u}}) {
      for (const Node other : graph.neighbours(partner)) {
        if (other == end) continue;
        const Count before = graph.common_neighbours({end, other});
        table_.replace(before, before + sign, offset, counts);
      }
    }
  }

  bool needs_neighbours() const override { return true; }

 private:
  WeightTable table_;
};

const bool dyadwise_partners_statistic =
    Registry<Statistic>::add<DyadwisePartners>("dyadwise_partners");

}  // namespace
}  // namespace ccm
