// Two-paths in a two-mode network whose ends have the same level (Bomiriya, Kuvelkar, Hunter and
// Triebel 2023). The ends are in `mode`. An end's `level` is -1 if it is left out, and a middle
// node's `level` is its own kind. A path adds to the count first[end's level] + middle's level.
//
// With `by_pairs`, each two ends add the weight for their number of paths. Otherwise each middle
// node adds, for each level, the weight for its number of neighbours of that level.
#include "statistics/statistic.hpp"
#include "statistics/weight_table.hpp"

namespace ccm {
namespace {

class MatchedTwoPaths final : public Statistic {
 public:
  MatchedTwoPaths(const Spec& spec, const Space& space)
      : Statistic(spec),
        space_(space),
        table_(spec, 1),
        level_(spec.array("level")),
        first_(spec.array("first")),
        mode_(spec.integer("mode")),
        by_pairs_(spec.flag("by_pairs")) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    count_by_adding(network, out);
  }

  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job&) override {
    const auto level = [&](Node node) { return level_[graph.identity(node)]; };
    const Node end = space_.mode(edge.u) == mode_ ? edge.u : edge.v, middle = edge.u + edge.v - end;
    if (level(end) < 0) return;
    // `without` is a number as it would be without the edge.
    const auto raise = [&](Count without) {
      const Count change = *table_.row(without + 1) - *table_.row(without);
      counts.add(offset + first_[level(end)] + level(middle), sign * change);
    };
    Count alike = 0;
    for (const Node other : graph.neighbours(middle)) {
      if (other == end || level(other) != level(end)) continue;
      ++alike;
      if (!by_pairs_) continue;
      Count paths = 0;
      graph.for_each_common_neighbour({end, other}, [&](Node between) {
        paths += between != middle && level(between) == level(middle);
      });
      raise(paths);
    }
    if (!by_pairs_) raise(alike);
  }

  bool needs_neighbours() const override { return true; }
  bool needs_identities() const override { return true; }

 private:
  const Space& space_;
  WeightTable table_;
  Values level_, first_;
  Count mode_;
  bool by_pairs_;
};

const bool matched_two_paths_statistic =
    Registry<Statistic>::add<MatchedTwoPaths>("matched_two_paths");

}  // namespace
}  // namespace ccm
