// Cycles of four edges, with or without chords.
#include "statistics/statistic.hpp"

namespace ccm {
namespace {

class FourCycles final : public Statistic {
 public:
  FourCycles(const Spec& spec, const Space&) : Statistic(spec) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    count_by_adding(network, out);
  }

  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job& job) override {
    const int present = sign < 0;
    Count cycles = 0;
    for (const Node other : graph.neighbours(edge.u)) {
      job.tick();
      if (other != edge.v) cycles += graph.common_neighbours({other, edge.v}) - present;
    }
    counts.add(offset, sign * cycles);
  }

  bool needs_neighbours() const override { return true; }
};

const bool four_cycles_statistic = Registry<Statistic>::add<FourCycles>("four_cycles");

}  // namespace
}  // namespace ccm
