// Triangles whose three nodes have the same `level`. `entry` has, for each level, the count that
// such a triangle adds to, or -1.
#include "statistics/statistic.hpp"

namespace ccm {
namespace {

class MatchedTriangles final : public Statistic {
 public:
  MatchedTriangles(const Spec& spec, const Space&)
      : Statistic(spec), level_(spec.array("level")), entry_(spec.array("entry")) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    count_by_adding(network, out);
  }

  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job&) override {
    const Count level = level_[graph.identity(edge.u)], entry = entry_[level];
    if (entry < 0 || level_[graph.identity(edge.v)] != level) return;
    graph.for_each_common_neighbour(edge, [&](Node third) {
      if (level_[graph.identity(third)] == level) counts.add(offset + entry, sign);
    });
  }

  bool needs_neighbours() const override { return true; }
  bool needs_identities() const override { return true; }

 private:
  Values level_, entry_;
};

const bool matched_triangles_statistic =
    Registry<Statistic>::add<MatchedTriangles>("matched_triangles");

}  // namespace
}  // namespace ccm
