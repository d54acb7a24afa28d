// Paths of three edges on four distinct nodes. If `closed`, also those that go round a triangle.
#include "statistics/statistic.hpp"

namespace ccm {
namespace {

class ThreePaths final : public Statistic {
 public:
  ThreePaths(const Spec& spec, const Space&) : Statistic(spec), closed_(spec.flag("closed")) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    count_by_adding(network, out);
  }

  // Walks with the edge in the middle or at an end. Each triangle on it closes three of them.
  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job&) override {
    const int present = sign < 0;
    Count paths = Count{graph.degree(edge.u) - present} * (graph.degree(edge.v) - present);
    for (const auto [end, partner] : {edge, Edge{edge.v, edge.u}}) {
      for (const Node other : graph.neighbours(end)) {
        if (other != partner) paths += graph.degree(other) - 1;
      }
    }
    if (!closed_) paths -= 3 * graph.common_neighbours(edge);
    counts.add(offset, sign * paths);
  }

  bool needs_neighbours() const override { return true; }

 private:
  bool closed_;
};

const bool three_paths_statistic = Registry<Statistic>::add<ThreePaths>("three_paths");

}  // namespace
}  // namespace ccm
