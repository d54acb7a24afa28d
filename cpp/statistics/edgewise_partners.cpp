// The sum over edges of a weight for the number of partners that their ends share (Hunter and
// Handcock 2006). With geometric weights it is gwesp. It keeps each edge's number in a cache.
#include "statistics/statistic.hpp"
#include "statistics/weight_table.hpp"

namespace ccm {
namespace {

class EdgewisePartners final : public Statistic {
 public:
  EdgewisePartners(const Spec& spec, const Space&) : Statistic(spec), table_(spec, size) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    const Graph& graph = network.graph();
    for (const Edge edge : network.edges) {
      network.job.tick();
      const Count* weights = table_.row(graph.common_neighbours(edge));
      for (Count k = 0; k < size; ++k) out[k] += weights[k];
    }
  }

  // The edge has its own weight, and makes each end a partner of the other end's edges to their
  // common neighbours.
  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job&) override {
    Count shared = 0;
    graph.for_each_common_neighbour(edge, [&](Node partner) {
      ++shared;
      for (const Node end : {edge.u, edge.v}) {
        const Count before = tie(partner, end).shared;
        table_.replace(before, before + sign, offset, counts);
      }
    });
    table_.add(shared, sign, offset, counts);
  }

  // Unless a triangle has two of a switch's four edges, their changes meet only in the numbers of
  // other edges. So those are changed and put back, and the graph is left alone.
  void change(Graph& graph, const Move& move, Counts& counts, Job& job) override {
    const auto [a, b] = move.removed[0];
    const auto [c, d] = move.removed[1];
    if (move.kind != Move::kSwitch || graph.has({a, c}) || graph.has({b, d})) {
      return Statistic::change(graph, move, counts, job);
    }
    const auto count_edge = [&](Edge edge, Node sign) {
      Count shared = 0;
      graph.for_each_common_neighbour(edge, [&](Node partner) {
        ++shared;
        for (const Node end : {edge.u, edge.v}) {
          Node& number = tie(end, partner).shared;
          table_.replace(number, number + sign, offset, counts);
          number += sign;
          altered_.push_back({&number, sign});
        }
      });
      table_.add(shared, sign, offset, counts);
    };
    for (const Edge edge : move.removed) count_edge(edge, -1);
    for (const Edge edge : move.added) count_edge(edge, 1);
    for (const auto [number, sign] : altered_) *number -= sign;
    altered_.clear();
  }

  bool needs_neighbours() const override { return true; }
  bool has_cache() const override { return true; }

  void start(const Graph& graph, Job& job) override {
    ties_.assign(graph.nodes(), {});
    for (Node u = 0; u < graph.nodes(); ++u) {
      job.tick();
      for (const Node v : graph.neighbours(u)) {
        ties_[u].push_back({v, static_cast<Node>(graph.common_neighbours({u, v}))});
      }
    }
  }

  void commit(const Graph& graph, Edge edge, int sign) override {
    Node shared = 0;
    graph.for_each_common_neighbour(edge, [&](Node partner) {
      ++shared;
      for (const Node end : {edge.u, edge.v}) {
        tie(partner, end).shared += sign;
        tie(end, partner).shared += sign;
      }
    });
    for (const auto [end, other] : {edge, Edge{edge.v, edge.u}}) {
      if (sign > 0) {
        ties_[end].push_back({other, shared});
      } else {
        tie(end, other) = ties_[end].back();
        ties_[end].pop_back();
      }
    }
  }

 private:
  struct Tie {
    Node other, shared;
  };

  struct Alteration {
    Node* number;
    Node sign;
  };

  Tie& tie(Node node, Node other) { return *std::ranges::find(ties_[node], other, &Tie::other); }

  WeightTable table_;
  std::vector<std::vector<Tie>> ties_;
  std::vector<Alteration> altered_;
};

const bool edgewise_partners_statistic =
    Registry<Statistic>::add<EdgewisePartners>("edgewise_partners");

}  // namespace
}  // namespace ccm
